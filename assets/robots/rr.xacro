<?xml version="1.0"?>
<!-- Two rods in the x-z plane, level at q = 0. A positive angle lifts. -->
<robot name="rr" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="l1" default="1.0"/>
  <xacro:arg name="l2" default="0.8"/>
  <xacro:property name="reach" value="${$(arg l1) + $(arg l2)}"/>
  <xacro:include filename="planar.xacro"/>

  <xacro:hinge name="shoulder" parent="base" child="upper" at="0 0 ${height}"/>
  <xacro:rod name="upper" length="$(arg l1)"/>
  <xacro:hinge name="elbow" parent="upper" child="fore" at="$(arg l1) 0 0"/>
  <xacro:rod name="fore" length="$(arg l2)" last="true"/>
</robot>
