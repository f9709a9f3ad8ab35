"""armlab in LeRobot, and LeRobot's policies in armlab.

`pip install 'armlab[lerobot]'` gives LeRobot's commands `--env.type=armlab` and `--robot.type=armlab`.
`python -m armlab.lerobot CHECKPOINT --out policy.onnx` makes a trained ACT policy a network that a lane can run.
"""
