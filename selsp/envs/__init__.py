"""Gymnasium environments, which need the extra `selsp[rl]`. Start at `base.py`."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("selsp.envs needs Gymnasium: pip install 'selsp[rl]'") from error

from selsp.envs.line import LineEnv, LineVectorEnv
from selsp.envs.rolling import RollingEnv, RollingVectorEnv

__all__ = ["LineEnv", "LineVectorEnv", "RollingEnv", "RollingVectorEnv"]

gymnasium.register(
    "selsp/Line-v0",
    entry_point="selsp.envs:LineEnv",
    vector_entry_point="selsp.envs:LineVectorEnv",
)
gymnasium.register(
    "selsp/Rolling-v0",
    entry_point="selsp.envs:RollingEnv",
    vector_entry_point="selsp.envs:RollingVectorEnv",
)
