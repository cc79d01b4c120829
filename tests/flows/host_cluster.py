"""A Ray cluster on loopback, with a head that computes nothing. It takes orders on standard input.

Its HOME must hold a ray_bootstrap_config.yaml, which keeps Ray's API server off cloud metadata.
"""

import json
import os
import sys
from pathlib import Path

from selsp.experiment.engines.offline import stay_offline

assert Path("~/ray_bootstrap_config.yaml").expanduser().exists()
stay_offline(local_ray=True)

from ray.cluster_utils import Cluster  # noqa: E402

head = {
    "num_cpus": 0,
    "include_dashboard": True,
    "dashboard_host": "127.0.0.1",
    "dashboard_port": int(sys.argv[1]),
    "dashboard_agent_listen_port": 0,  # Any free one: another socket may hold the default.
}
cluster = Cluster(initialize_head=True, head_node_args=head)
print("@", cluster.address, flush=True)
nodes = {}
for line in sys.stdin:
    order, name, env = json.loads(line)
    if order == "add":
        before = dict(os.environ)
        os.environ.update(env, KIT_NODE=name)
        # A node empties a job's working folder before it unpacks its copy. On one machine that
        # would be the folder that the job's driver runs in, unless each node has its own.
        nodes[name] = cluster.add_node(num_cpus=1, runtime_env_dir_name=f"runtime_{name}")
        os.environ.clear()
        os.environ.update(before)
    else:
        cluster.remove_node(nodes.pop(name), allow_graceful=False)
    print("@ done", flush=True)
cluster.shutdown()
