"""What a plan holds beyond its rows, such as its control or rule, as a table that can be typed."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from selsp import jobshop, line, rolling
from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlan, Model, Scalar
from selsp.core.rule_paths import is_own
from selsp.line.control import Runout
from selsp.line.planners.dispatch.rule import Columns, Weights
from selsp.tables import columns
from selsp.tables.reading import Reading
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import find_table
from selsp.tables.values.names import Names
from selsp.tables.values.numbers import DASHES
from selsp.tables.values.units import words_of

DISPATCH = "selsp.rules.dispatch"
_COLUMNS = (*columns.SETTINGS, columns.PRODUCT)
_BY_PRODUCT = {
    "safety_stock": "safety_stocks",
    "opening_gap": "opening_gaps",
    "opening_variance": "opening_variances",
}
"""The settings that have a row a product, and the field of the control that gathers each."""
_SINGULAR = {field: name for name, field in _BY_PRODUCT.items()}
MOST_LISTED = 400
"""A lot-sizing rule with more parameters keeps them in the plan's JSON alone."""
_BASE_STOCK = "base_stock"


class Setting(NamedTuple):
    """One row of the table. A time is in the plant's time unit."""

    name: str
    value: Scalar
    product: str | None = None


def settings_of(plan: BasePlan) -> list[Setting]:
    """With its rows, these are all that decides a plan's score."""
    if isinstance(plan, line.Plan) and plan.rule:
        return list(_of_rule(plan, plan.rule))
    if isinstance(plan, line.Plan):
        return [Setting("control", plan.control.name), *_fields(plan.control)]
    if isinstance(plan, jobshop.Plan):
        return [Setting("control", plan.control)]
    if isinstance(plan, rolling.Plan) and plan.rule:
        listed = plan.rule.params if len(plan.rule.params) <= MOST_LISTED else ()
        return [
            Setting("rule", plan.rule.path),
            *(Setting(_BASE_STOCK, level, name) for name, level in plan.base_stocks.items()),
            *(Setting(f"param_{number}", value) for number, value in enumerate(listed, start=1)),
        ]
    if isinstance(plan, rolling.Plan) and plan.policy:
        return [Setting("policy", plan.policy.name), *_fields(plan.policy)]
    return []


def _fields(model: Model) -> Iterator[Setting]:
    """But for its name, and with those of any model inside it."""
    for name, value in model:
        if isinstance(value, Model):
            yield from _fields(value)
        elif isinstance(value, dict):
            yield from (Setting(_SINGULAR[name], own, product) for product, own in value.items())
        elif value is not None and name != "name":
            yield Setting(name, value)


def _of_rule(plan: line.Plan, rule: line.Rule) -> Iterator[Setting]:
    yield Setting("rule", rule.path)
    keys = _parameter_keys(rule.path, [run.product for run in plan.runs], len(rule.params))
    if len(keys) != len(rule.params):
        raise InputError(f"the rule {rule.path} has the parameters of other products; plan again")
    for (name, product), value in zip(keys, rule.params, strict=True):
        yield Setting(name, value, product)


def _parameter_keys(path: str, products: Sequence[str], count: int) -> list[tuple[str, str | None]]:
    """The name and product of each of a rule's parameters. A user's are only numbered."""
    if path != DISPATCH:
        return [(f"param_{number}", None) for number in range(1, count + 1)]
    by_product = [(name, product) for name in Columns._fields for product in products]
    return [*((name, None) for name in Weights._fields), *by_product]


def line_fields(settings: Sequence[Setting], products: Sequence[str]) -> dict[str, Any]:
    """The `control` or the `rule` of a line's plan whose runs are in the order of `products`."""
    values = {(name, product): value for name, value, product in settings}
    if path := values.pop(("rule", None), None):
        keys = _parameter_keys(str(path), products, len(values))
        _refuse_others(settings, {"rule", *(name for name, _ in keys)})
        for name, product in keys:
            if (name, product) not in values:
                whose = f" of {product!r}" if product else ""
                raise InputError(f"the rule {path} needs the setting {name}{whose}; add it")
        _refuse_by_product(settings, Columns._fields)
        return {"rule": line.Rule(function=path, params=[values[key] for key in keys])}
    control: Any = values.get(("control", None), "no_idle")
    own, of_runout = _names(line.Control), _names(Runout) if control == "runout" else set()
    _refuse_others(settings, {"control", "rule", *own, *of_runout})
    _refuse_by_product(settings, _BY_PRODUCT)
    runout = Runout(**_among(settings, of_runout)) if of_runout else None
    return {"control": line.Control(name=control, runout=runout, **_among(settings, own))}


def shop_fields(settings: Sequence[Setting]) -> dict[str, Any]:
    """The `control` of a job shop's plan, if it is given."""
    _refuse_others(settings, ["control"])
    _refuse_by_product(settings, [])
    return _among(settings, ["control"])


def lot_sizing_fields(settings: Sequence[Setting], original: rolling.Plan | None) -> dict[str, Any]:
    """The `policy` or the `rule` of a lot-sizing plan, if it has one."""
    if path := _among(settings, ["rule"]).get("rule"):
        count = sum(setting.name.startswith("param_") for setting in settings)
        keys = [name for name, _ in _parameter_keys("", [], count)]
        _refuse_others(settings, {"rule", _BASE_STOCK, *keys})
        _refuse_by_product(settings, [_BASE_STOCK])
        values = _among(settings, keys)
        rule = rolling.Rule(function=path, params=[values[key] for key in keys])
        if not keys and original and original.rule and original.rule.path == rule.path:
            rule = original.rule
        elif not keys and is_own(rule.function):
            raise InputError(f"the rule {path} needs its parameters; give plan.json or plan.xlsx")
        levels = {each.product: each.value for each in settings if each.product}
        return {"rule": rule, "base_stocks": levels}
    _refuse_others(settings, {"policy", "rule", *_names(rolling.Policy)})
    _refuse_by_product(settings, [])
    fields: dict[str, Any] = {"name" if n == "policy" else n: value for n, value, _ in settings}
    return {"policy": rolling.Policy(**fields)} if fields else {}


def _names(model: type[Model]) -> set[str]:
    return {_SINGULAR.get(field, field) for field in model.model_fields} - {"name", "runout"}


def _among(settings: Sequence[Setting], names: Collection[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value, product in settings:
        if name in names and product:
            fields.setdefault(_BY_PRODUCT[name], {})[product] = value
        elif name in names:
            fields[name] = value
    return fields


def _refuse_others(settings: Sequence[Setting], known: Collection[str]) -> None:
    for setting in settings:
        if setting.name not in known:
            raise unknown_name("setting", setting.name, known)


def _refuse_by_product(settings: Sequence[Setting], by_product: Collection[str]) -> None:
    for name, _, product in settings:
        if product and name not in by_product:
            raise InputError(f"{name} holds for all products; leave out {product!r}")
        if not product and name in by_product:
            raise InputError(f"{name} is one product's; name it in a column product")


def parted(sheet: Sheet) -> tuple[Sheet, Sheet | None]:
    """A sheet's own rows, and the table of settings under them if there is one."""
    for number, *cells in sheet.text.iter_rows():
        if {"setting", "value"} <= {cell.lower() for cell in cells if cell}:
            is_above = sheet.text["row"] < number
            return sheet.where(is_above), sheet.where(~is_above)
    return sheet, None


def read_settings(sheet: Sheet, products: Sequence[str], reading: Reading) -> list[Setting]:
    """The rows that have a value, under the plant's names of products."""
    if sheet.text.height < 2:
        return []
    table = find_table(sheet, _COLUMNS, reading)
    table.require("setting", "value")
    cells = table.parsed(table.body.cells([table.found["value"]]))
    table.report(cells.filter("ambiguous"), "{} is ambiguous; add a 0 if these are decimals")
    texts = table.texts("product") if "product" in table.found else [None] * len(cells)
    owners = [None if text in DASHES else text for text in texts]
    names, found = Names(products), dict[tuple[str, str | None], Setting]()
    for name, owner, cell in zip(table.texts("setting"), owners, cells.to_dicts(), strict=True):
        with reading.collecting(f"{table.place}, row {cell['row']}"):
            if cell["text"] and not name:
                raise InputError(f"the value {cell['text']!r:.60} has no setting; name one")
            if cell["text"] and cell["text"] not in DASHES:
                key = "_".join(words_of(name)), owner and names.require("product", owner)
                if key in found:
                    raise InputError(f"an earlier row gives {key[0]} too; keep one of them")
                found[key] = Setting(key[0], _value(key[0], cell), key[1])
    reading.check()
    return list(found.values())


def _value(name: str, cell: dict[str, Any]) -> Scalar:
    if cell["value"] is None:
        return str(cell["text"]) if name == "rule" else "_".join(words_of(cell["text"]))
    return float(cell["value"] / 100 if cell["percent"] else cell["value"])
