"""Our values of the thesis's deterministic figures, for data/published/deterministic.yaml."""

import numpy as np

from selsp.line.cycles.exact import score_exactly
from selsp.line.cycles.items import Items
from selsp.line.cycles.periods import every_period
from selsp.line.instances.certain import published_plant
from selsp.line.plan import Plan, Run
from selsp.line.planners.certain.basic_period import common_cycle, doll_whybark, haessler
from selsp.line.planners.certain.brander import (
    changeover_skips,
    disassembly_skips,
    frequency_doubling,
    least_total_cost_rotation,
)
from selsp.line.planners.certain.skipping import Rotation, Skips
from selsp.line.planners.rotation import best_rotation

TABLE_9 = "ADEHFGI DBEHCI DEJHGI DBEHCI DEHFGI DBEHCI DEJHGI DBEHCI".replace(" ", "")


def three_items() -> dict[str, float | None]:
    """The costs of chapters 1 to 3."""
    plant = published_plant("three_items")
    idle = (1.5 * (1 - plant.utilisation) - plant.column("setup_time").sum()) / 3
    by_hand = Plan(runs=tuple(Run(product=name, idle=idle) for name in plant.names))
    return {
        "a cycle of 1.5": score_exactly(plant, by_hand).cost,
        "common cycle": common_cycle(plant).cost,
        "Doll and Whybark": doll_whybark(plant).cost,
        "Haessler": haessler(plant).figures["unrepaired_cost"],
        "period stretched to 2.05": haessler(plant, halve=False, period_step=0.01).cost,
        "Haessler and Hogue": haessler(plant).cost,
        "chapter 3": frequency_doubling(plant).cost,
    }


def paper_i() -> dict[str, float]:
    """Tables 3, 4, 7 and 8."""
    figures: dict[str, float] = {}
    for example in (1, 2):
        skips = disassembly_skips(Items.of(published_plant(f"disassembly_{example}")))
        no_idle = skips.rotation.at_full_time(skips.multipliers)
        ours = _solution(skips) | {"cost with no idle time": no_idle.cost}
        figures |= {f"example {example}, {label}": value for label, value in ours.items()}
    return figures


def paper_ii() -> dict[str, float]:
    """Tables 7, 8 and 10."""
    plant = published_plant("changeovers")
    skips, _ = changeover_skips(Items.of(plant))
    idle = skips.evenly_idle_schedule().idle.sum() / len(TABLE_9)
    actual = Plan(runs=tuple(Run(product=name, idle=idle) for name in TABLE_9))
    return _solution(skips) | {"cost of the actual sequence": score_exactly(plant, actual).cost}


def paper_ii_cheap_setups() -> dict[str, float | bool]:
    """Section 5, with a tenth of the setup costs."""
    plant = published_plant("changeovers")
    items = Items.of(plant.replace(changeover_costs=(plant.setup_costs() / 10).tolist()))
    rotations = {
        "setup cost": best_rotation(items.costs),
        "total cost": least_total_cost_rotation(items),
        "setup time": best_rotation(items.times),
    }
    return {
        f"f on the rotation of least {goal}": Rotation(items, order).double_while_cheaper(False).use
        for goal, order in rotations.items()
    } | {"the line runs full time": bool(np.isclose(changeover_skips(items)[0].use, 1))}


def _solution(skips: Skips) -> dict[str, float]:
    start = skips.rotation.at_full_time(every_period(skips.rotation.items.rates))
    named = zip("ABCDEFGHIJ", skips.multipliers, strict=False)
    return {"starting cost": start.cost, "cost": skips.cost, "cycle": skips.cycle} | {
        f"frequency of {name}": float(multiplier) for name, multiplier in named
    }
