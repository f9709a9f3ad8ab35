<?xml version="1.0"?>
<!-- A gimbal whose three axes meet. The tool's rotation is Rz(yaw) Ry(pitch) Rx(roll). -->
<robot name="wrist" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <link name="base">
    <xacro:drum at="0 0 0.01" along="${z}" r="0.15" l="0.02" paint="dark"/>
    <xacro:drum at="0 0 0.05" along="${z}" r="0.06" l="0.06" paint="metal"/>
    <xacro:drum at="0 0 0.09" along="${z}" r="0.07" l="0.02" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.01" along="${z}" r="0.15" l="0.02"/>
    <xacro:drum role="collision" at="0 0 0.06" along="${z}" r="0.07" l="0.08"/>
  </link>

  <xacro:joint name="yaw" parent="base" child="fork" at="0 0 0.4" axis="0 0 1" lower="${-pi}" upper="${pi}" effort="50" speed="3"/>
  <link name="fork">
    <xacro:mass kg="1" at="0 0 -0.2" xx="0.03" yy="0.01" zz="0.022"/>
    <xacro:box at="0 0 -0.286" size="0.05 0.36 0.024"/>
    <xacro:box at="0 0.17 -0.137" size="0.05 0.02 0.274"/>
    <xacro:drum at="0 0.173 0" along="${y}" r="0.036" l="0.046" paint="dark"/>
    <xacro:box at="0 -0.17 -0.137" size="0.05 0.02 0.274"/>
    <xacro:drum at="0 -0.173 0" along="${y}" r="0.036" l="0.046" paint="dark"/>
    <xacro:box role="collision" at="0 0 -0.286" size="0.05 0.36 0.024"/>
    <xacro:box role="collision" at="0 0.173 -0.119" size="0.072 0.046 0.31"/>
    <xacro:box role="collision" at="0 -0.173 -0.119" size="0.072 0.046 0.31"/>
  </link>

  <xacro:joint name="pitch" parent="fork" child="frame" at="0 0 0" axis="0 1 0" lower="${-pi}" upper="${pi}" effort="50" speed="3"/>
  <link name="frame">
    <xacro:mass kg="0.5" xx="0.006" yy="0.006" zz="0.012"/>
    <xacro:box at="0 0.123 0" size="0.26 0.014 0.032" paint="metal"/>
    <xacro:box at="0.123 0 0" size="0.014 0.232 0.032" paint="metal"/>
    <xacro:drum at="0.125 0 0" along="${x}" r="0.028" l="0.034" paint="dark"/>
    <xacro:box at="0 -0.123 0" size="0.26 0.014 0.032" paint="metal"/>
    <xacro:box at="-0.123 0 0" size="0.014 0.232 0.032" paint="metal"/>
    <xacro:drum at="-0.125 0 0" along="${x}" r="0.028" l="0.034" paint="dark"/>
    <xacro:drum at="0 0.14 0" along="${y}" r="0.012" l="0.02" paint="metal"/>
    <xacro:drum at="0 -0.14 0" along="${y}" r="0.012" l="0.02" paint="metal"/>
    <xacro:box role="collision" at="0 0 0" size="0.284 0.26 0.056"/>
  </link>

  <xacro:joint name="roll" parent="frame" child="hand" at="0 0 0" axis="1 0 0" lower="${-pi}" upper="${pi}" effort="50" speed="3"/>
  <link name="hand">
    <xacro:mass kg="0.5" xx="0.002" yy="0.005" zz="0.005"/>
    <xacro:drum at="0.04 0 0" along="${x}" r="0.012" l="0.3" paint="metal"/>
    <xacro:drum at="0 0 0" along="${x}" r="0.034" l="0.14"/>
    <xacro:box at="-0.025 0 0" size="0.07 0.18 0.008"/>
    <xacro:box at="-0.0475 0 0.0425" size="0.045 0.008 0.085"/>
    <xacro:box at="0.19 0 0" size="0.02 0.084 0.032"/>
    <xacro:box at="0.225 0.032 0" size="0.05 0.012 0.022" paint="dark"/>
    <xacro:box at="0.225 -0.032 0" size="0.05 0.012 0.022" paint="dark"/>
    <xacro:box role="collision" at="0 0 0.0255" size="0.14 0.18 0.119"/>
    <xacro:box role="collision" at="0.196 0 0" size="0.108 0.084 0.032"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="hand" child="tool" at="0.25 0 0"/>
</robot>
