"""Print the URL of a Prefect server on loopback, which runs until standard input closes."""

import sys

from selsp.experiment.engines.offline import stay_offline
from selsp.flows.server import own_server, prefect_session

stay_offline(local_ray=True)
with own_server() as server, prefect_session(server, verbose=False) as url:
    print(url, flush=True)
    sys.stdin.read()
