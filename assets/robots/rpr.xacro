<?xml version="1.0"?>
<!-- Turn, slide, turn, in the x-z plane. The slide is the distance from shoulder to wrist, and may be negative. -->
<robot name="rpr" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="travel" default="1.0"/>
  <xacro:arg name="hand" default="0.4"/>
  <xacro:property name="travel" value="$(arg travel)"/>
  <xacro:property name="reach" value="${travel + $(arg hand)}"/>
  <xacro:include filename="planar.xacro"/>

  <xacro:hinge name="shoulder" parent="base" child="rail" at="0 0 ${height}"/>
  <link name="rail">
    <xacro:mass kg="1" xx="${min(u, travel) ** 2 / 2}" yy="${travel ** 2 / 3}" zz="${travel ** 2 / 3}"/>
    <xacro:box at="0 ${2.4 * u} 0" size="${2 * travel + 5 * u} ${0.8 * u} ${2.4 * u}"/>
    <xacro:box at="${travel + 3 * u} ${2.2 * u} 0" size="${u} ${1.4 * u} ${3.4 * u}" paint="dark"/>
    <xacro:box at="${-travel - 3 * u} ${2.2 * u} 0" size="${u} ${1.4 * u} ${3.4 * u}" paint="dark"/>
    <xacro:box role="collision" at="0 ${2.3 * u} 0" size="${2 * travel + 7 * u} ${1.2 * u} ${3.4 * u}"/>
  </link>

  <xacro:joint name="slide" type="prismatic" parent="rail" child="carriage" at="0 0 0" axis="1 0 0" lower="${-travel}" upper="${travel}" effort="500" speed="2"/>
  <link name="carriage">
    <xacro:mass kg="0.5" xx="${u * u}" yy="${2 * u * u}" zz="${u * u}"/>
    <xacro:box at="0 ${2.2 * u} 0" size="${5 * u} ${1.5 * u} ${4.4 * u}" paint="metal"/>
    <xacro:box role="collision" at="0 ${2.2 * u} 0" size="${5 * u} ${1.5 * u} ${4.4 * u}"/>
  </link>

  <xacro:hinge name="wrist" parent="carriage" child="hand" at="0 0 0"/>
  <xacro:rod name="hand" length="$(arg hand)" last="true"/>
</robot>
