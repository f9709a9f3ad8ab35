<?xml version="1.0"?>
<!-- A mass on a level rail. A scene adds the spring and the damper. -->
<robot name="slider" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <link name="base">
    <xacro:box at="0 0 0.015" size="4.5 0.26 0.03" paint="dark"/>
    <xacro:drum at="0 -0.06 0.13" along="${x}" r="0.016" l="4.4" paint="metal"/>
    <xacro:drum at="0 0.06 0.13" along="${x}" r="0.016" l="4.4" paint="metal"/>
    <xacro:box at="-2.215 0 0.115" size="0.07 0.26 0.17" paint="dark"/>
    <xacro:box at="2.215 0 0.115" size="0.07 0.26 0.17" paint="dark"/>
    <xacro:box at="0 0 0.0165" size="0.012 0.264 0.033" paint="metal"/>
    <xacro:box role="collision" at="0 0 0.015" size="4.5 0.26 0.03"/>
  </link>

  <xacro:joint name="x" type="prismatic" parent="base" child="carriage" at="0 0 0.2" axis="1 0 0" lower="-2" upper="2" effort="500" speed="3"/>
  <link name="carriage">
    <xacro:mass kg="1" xx="0.008" yy="0.012" zz="0.012"/>
    <xacro:box at="0 0 0" size="0.3 0.22 0.22"/>
    <xacro:drum at="0 -0.06 -0.07" along="${x}" r="0.03" l="0.34" paint="dark"/>
    <xacro:drum at="0 0.06 -0.07" along="${x}" r="0.03" l="0.34" paint="dark"/>
    <xacro:box role="collision" at="0 0 0" size="0.34 0.22 0.22"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="carriage" child="tool"/>
</robot>
