"""An instance generator: lines whose products differ only in demand."""

from collections.abc import Iterator

from selsp import Instance, Streams, line


def even_lines(*, count: int, seed: int, utilisation: list[float]) -> Iterator[Instance]:
    for load in utilisation:
        for number in range(count):
            demands = Streams(seed, f"line {number}").generator().uniform(20, 100, size=5)
            products = [
                line.Product(
                    name=name,
                    demand_rate=demand,
                    demand_sd=0.3 * demand,
                    production_rate=demands.sum() / load,
                    holding_cost=0.01,
                    setup_time=0.25,
                )
                for name, demand in zip("ABCDE", demands, strict=True)
            ]
            yield Instance(f"{load}-{number}", line.Plant(products=products), {"load": load})
