<?xml version="1.0"?>
<!-- One rod in the x-z plane, level at q = 0. A positive angle lifts. -->
<robot name="pendulum" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="l1" default="1.0"/>
  <xacro:property name="reach" value="${$(arg l1)}"/>
  <xacro:include filename="planar.xacro"/>

  <xacro:hinge name="shoulder" parent="base" child="upper" at="0 0 ${height}"/>
  <xacro:rod name="upper" length="$(arg l1)" last="true"/>
</robot>
