"""The columns of each table, and the other names that people give them."""

from dataclasses import replace

from selsp.tables.headers import Column

_ID = "id, key, code, number, no, name"
_A_SETUP = "per lot, per batch, per run, per setup, per changeover"

PRODUCT = Column(
    "product",
    "product code, product id, product number, product no, sku, sku code, sku id, item, item code,"
    "item id, item number, item no, article, article number, material, material number, part,"
    "part number, part no, stock code, produkt, artikel, produit, producto, code, product name,"
    "item name, products, name",
    "text",
    endings=_ID,
)
HOLDING_COST = Column(
    "holding_cost",
    "holding costs, inventory holding cost, carrying cost, inventory cost, storage cost, holding",
    "money",
    "rate",
)
SETUP_TIME = Column(
    "setup_time",
    "changeover time, setup duration, setup, changeover",
    dimension="duration",
    endings=_A_SETUP,
)
SETUP_COST = Column(
    "setup_cost", "setup costs, changeover cost, fixed cost", "money", endings=_A_SETUP
)
SERVICE_LEVEL = Column(
    "service_level",
    "service target, target service level, service level target, target service, service, sl,"
    "fill rate, target fill rate, fill rate target",
    "share",
)
SERVICE_MEASURE = Column("service_measure", "service type, measure", "text")
UNIT_TIME = Column(
    "unit_time",
    "time per unit, processing time, process time, run time, cycle time, capacity use",
    dimension="duration",
)
DEMAND = (
    Column("demand_rate", "demand, sales rate, sales, usage, consumption", dimension="rate"),
    Column(
        "demand_sd",
        "demand std, demand std dev, demand stdev, demand standard deviation, demand deviation,"
        "sd demand, std demand, std dev demand, sd of demand, std dev of demand,"
        "standard deviation of demand, standard deviation, std dev, stdev, std, sd, sigma",
        dimension="deviation",
    ),
    Column("order_rate", "order frequency, arrival rate, orders", dimension="rate"),
    Column("order_size", "units per order, quantity per order"),
    Column("interarrival_cv", kind="share"),
    Column("order_size_cv", kind="share"),
)
RANDOM_TIMES = (Column("unit_time_cv", kind="share"), Column("setup_time_cv", kind="share"))

STOCK = Column(
    "stock",
    "current stock, stock on hand, on hand, opening stock, starting stock, initial stock,"
    "inventory, current inventory, on hand stock, stock today, stock level",
)

BACKORDER_COST = Column(
    "backorder_cost", "backorder costs, backlog cost, backlogging cost", "money", "rate"
)
LINE_PRODUCTS = (
    PRODUCT,
    Column(
        "production_rate",
        "prod rate, production speed, line speed, line rate, run rate, output rate, throughput,"
        "speed, production, output, rate",
        dimension="rate",
    ),
    HOLDING_COST,
    *DEMAND,
    Column("group", "product group, setup group, changeover group, family, product family", "text"),
    SETUP_TIME,
    SETUP_COST,
    SERVICE_LEVEL,
    SERVICE_MEASURE,
    BACKORDER_COST,
    Column("lost_sale_cost", "lost sales cost, lost sale penalty, lost sales penalty", "money"),
    Column("space", "storage space, unit space"),
    Column("demand_distribution", kind="text"),
    Column("demand_step", dimension="duration"),
    *RANDOM_TIMES,
    Column(
        "min_lot",
        "minimum lot, min lot size, minimum lot size, min batch, minimum batch, min batch size,"
        "minimum batch size, min run, minimum run, moq",
    ),
    Column("lot_multiple", "batch multiple, lot size multiple, multiple, rounding value"),
    STOCK,
    Column("description", "product description, item description, material description", "text"),
)
CALENDAR = (
    Column("day", "weekday, date, days, day of week", "text"),
    Column("start", "start time, shift start, from, begin, opens", "text"),
    Column("end", "end time, shift end, to, until, finish, closes", "text"),
)
SHOP_PRODUCTS = (
    PRODUCT,
    HOLDING_COST,
    *DEMAND,
    Column("ordering_cost", "order cost, batch cost", "money"),
    SERVICE_LEVEL,
    SERVICE_MEASURE,
)
CHANGEOVERS = (
    Column(
        "from",
        "from product, from group, from sku, from item, from material, from family,"
        "previous, predecessor",
        "text",
        endings=_ID,
    ),
    Column(
        "to",
        "to product, to group, to sku, to item, to material, to family, next, successor",
        "text",
        endings=_ID,
    ),
    Column(
        "time",
        "setup time, changeover time, duration, setup, changeover, minutes, hours",
        dimension="duration",
        endings=_A_SETUP,
    ),
    Column("cost", "setup cost, changeover cost", "money"),
)
MACHINE = Column(
    "machine", "work centre, work center, resource, workstation, station", "text", endings=_ID
)
OPERATIONS = (
    PRODUCT,
    Column("step", "step number, operation, operation number, op, op no, sequence, seq"),
    MACHINE,
    UNIT_TIME,
    SETUP_TIME,
    SETUP_COST,
    HOLDING_COST,
    *RANDOM_TIMES,
)
LOT_SIZING_PRODUCTS = (
    PRODUCT,
    UNIT_TIME,
    HOLDING_COST,
    SETUP_COST,
    SETUP_TIME,
    Column("initial_stock", "opening stock, starting stock, initial inventory, on hand, stock"),
    Column("demand_cv", "cv, coefficient of variation, forecast error", "share"),
    SERVICE_LEVEL,
    BACKORDER_COST,
)
PERIOD = Column("period", "week, month, day, date, bucket", "text")
FORECAST = (
    PERIOD,
    Column("capacity", "available time, available capacity, available", dimension="duration"),
)
LONG_FORECAST = (
    *FORECAST,
    PRODUCT,
    Column("forecast", "quantity, qty, demand, forecast quantity, forecast qty, units"),
)
SETTINGS = (Column("setting", "key, parameter, name", "text"), Column("value", kind="text"))

QUANTITY = Column(
    "quantity",
    "qty, order quantity, order qty, quantity ordered, qty ordered, ordered quantity,"
    "quantity sold, qty sold, sales quantity, sales qty, units sold, units, pieces, pcs, menge,"
    "quantite, cantidad, demand, order demand, sold, volume, sales, amount",
)
DATE = Column(
    "date",
    "order date, sales date, sale date, transaction date, invoice date, posting date, ship date,"
    "shipping date, delivery date, datetime, timestamp, datum, fecha, week start, week starting,"
    "week ending, day, week, week number, week no, month, quarter, period, time, billing date,"
    "document date, date order, created at, created on, created",
    "text",
)
HISTORY = (DATE, PRODUCT, QUANTITY)

POSITION = Column("position", "run, run number, sequence, seq, order, step, no")
LOT = Column("quantity", "qty, lot, lot size, batch, batch size, run size")
BASE_STOCK = Column(
    "base_stock", "base stock level, order up to, order up to level, target stock, max stock"
)
RUNS = (
    PRODUCT,
    POSITION,
    LOT,
    BASE_STOCK,
    Column("idle", "idle time", dimension="duration"),
    Column("fixed_lot", "fixed quantity"),
)
LOTS = (PRODUCT, PERIOD, LOT)
SHOP_PLAN = (
    PRODUCT,
    Column("review_period", "cycle, cycle time, cycle length", dimension="duration"),
    BASE_STOCK,
    LOT,
    Column("offset", dimension="duration"),
    MACHINE,
    POSITION,
    Column("start", "start time", dimension="duration"),
)

STOCKS = (PRODUCT, replace(STOCK, synonyms=f"{STOCK.synonyms}, quantity, qty"))
ORDERS = (
    PRODUCT,
    Column(
        "due",
        "due date, delivery date, ship date, shipping date, requested date, required date, date",
        "text",
    ),
    replace(QUANTITY, synonyms=f"open quantity, open qty, {QUANTITY.synonyms}, cases"),
)
FIXED_RUNS = (
    PRODUCT,
    LOT,
    Column("setup_start", "changeover start", "text"),
    Column("start", "run start, start time, date", "text"),
)

TABLES = (
    Column("products", "product, product list, items, skus, articles"),
    Column(
        "changeovers",
        "changeover, changeover times, changeover matrix, setups, setup times,setup matrix, matrix",
    ),
    Column("changeover_costs", "changeover cost, setup costs", "money"),
    Column("operations", "routings, routing, routes"),
    Column("forecast", "forecasts, demand forecast"),
    Column("calendar", "shifts, shift calendar, shift pattern, working hours, opening hours"),
    Column("settings"),
)
