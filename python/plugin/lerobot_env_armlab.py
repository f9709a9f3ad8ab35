"""The name by which LeRobot finds armlab. The plug-in itself comes with armlab, so that the two always match."""

import armlab.lerobot.plugin  # noqa: F401
