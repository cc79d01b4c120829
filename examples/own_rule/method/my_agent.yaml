# An agent of the Gymnasium environment.
_target_: my_agents.my_agent
