# Your own plants from CSV or Excel files, with what-if factors on demand, setup times and service.
_target_: selsp.generators.files
paths: ["example:line"]   # files or folders
history: null             # a sales export to fit demand to
demand_factor: 1.0        # each of these three may be a list
setup_factor: 1.0
service_level: null       # null keeps each product's own
settings: null            # such as {storage: 5000, hours_per_day: 16}
