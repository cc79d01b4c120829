"""Gymnasium environments, which need the extra `selsp[rl]`. Start at `line.py`."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("selsp.envs needs Gymnasium: pip install 'selsp[rl]'") from error

from selsp.envs.line import LineEnv, LineVectorEnv

__all__ = ["LineEnv", "LineVectorEnv"]

gymnasium.register(
    "selsp/Line-v0",
    entry_point="selsp.envs:LineEnv",
    vector_entry_point="selsp.envs:LineVectorEnv",
)
