import html
import re
import subprocess
from pathlib import Path

from tests.made_up import cell, store_run
from tests.support import edit, refresh_kit


def table_rows(page):
    rows = re.findall(r"<tr>(.*?)</tr>", page, re.DOTALL)
    return [list(map(html.unescape, re.findall(r"<td[^>]*>(.*?)</td>", row))) for row in rows]


def test_a_refresh_writes_the_trend_with_the_baseline_and_the_commits(store, own_kit, cli):
    def commit():
        git = ["git", "-C", own_kit, "-c", "user.name=a", "-c", "user.email=a@b"]
        for command in ("init -q", "add .", "commit -qm edit --no-gpg-sign"):
            subprocess.run([*git, *command.split()], check=True)
        return subprocess.check_output([*git, "rev-parse", "HEAD"], text=True)[:10]

    commits = [commit()]
    refresh_kit(store, "lot=10", config_dir=own_kit)
    cli("baseline", "kit", "--store", store)
    edit(own_kit / "kit_helper.py", "SCALE = 1", "SCALE = 2")
    commits.append(commit())
    page = Path(refresh_kit(store, "lot=10", "report=true", config_dir=own_kit).trend)
    _, method, _, second, first = table_rows(page.read_text())
    # Lots of 10 and of 20 cost 12.5 and 10 on average.
    assert method[:4] == ["fixed_lot", "2", "3 of 3", "10"]
    assert method[6:8] == ["run 1 (baseline)", "\N{MINUS SIGN}20.00%"]
    assert [first[4], second[4], first[5]] == [*commits, "baseline"]
    assert page.read_text().count("<svg") == 2
    cli("baseline", "kit", "--store", store)
    assert [row[5] for row in table_rows(page.read_text())[3:]] == ["baseline", ""]


def test_only_means_over_the_same_instances_are_compared(store, cli):
    name = "<script>$m$"
    for cells in ([("p", 1), ("q", 9)], [("p", 2), ("q", "no plan")], [("p", 3)]):
        store_run(store, [cell(i, name, cost) for i, cost in cells] + [cell("p", "never", "no")])
    store_run(store, [cell("p", name, 99), cell("q", name, 1)], finished=1)
    page = Path(cli("report", "mine", "--trend", "--store", store)[0].strip()).read_text()
    _, method, never, *_ = table_rows(page)
    assert [method[column] for column in (0, 3, 6, 7)] == [name, "3", "run 2", "+50.00%"]
    assert never[2] == "0 of 1"
    assert "<script>" not in page
