<?xml version="1.0"?>
<!-- What the built-in robots are made of. A part with no paint takes the colour of its lane. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <material name="dark"><color rgba="0.13 0.14 0.16 1"/></material>
  <material name="metal"><color rgba="0.72 0.74 0.77 1"/></material>

  <!-- The rpy that lays a cylinder along each axis. -->
  <xacro:property name="x" value="0 ${pi / 2} 0"/>
  <xacro:property name="y" value="${pi / 2} 0 0"/>
  <xacro:property name="z" value="0 0 0"/>

  <xacro:macro name="box" params="at size rpy:='0 0 0' paint:='' role:=visual">
    <xacro:element xacro:name="${role}">
      <origin xyz="${at}" rpy="${rpy}"/><geometry><box size="${size}"/></geometry>
      <xacro:if value="${paint != ''}"><material name="${paint}"/></xacro:if>
    </xacro:element>
  </xacro:macro>

  <xacro:macro name="drum" params="at along r l paint:='' role:=visual">
    <xacro:element xacro:name="${role}">
      <origin xyz="${at}" rpy="${along}"/><geometry><cylinder radius="${r}" length="${l}"/></geometry>
      <xacro:if value="${paint != ''}"><material name="${paint}"/></xacro:if>
    </xacro:element>
  </xacro:macro>

  <xacro:macro name="ball" params="at r paint:='' role:=visual">
    <xacro:element xacro:name="${role}">
      <origin xyz="${at}"/><geometry><sphere radius="${r}"/></geometry>
      <xacro:if value="${paint != ''}"><material name="${paint}"/></xacro:if>
    </xacro:element>
  </xacro:macro>

  <xacro:macro name="mass" params="kg at:='0 0 0' xx yy zz xy:=0 xz:=0 yz:=0">
    <inertial>
      <origin xyz="${at}"/><mass value="${kg}"/>
      <inertia ixx="${xx}" iyy="${yy}" izz="${zz}" ixy="${xy}" ixz="${xz}" iyz="${yz}"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="joint" params="name parent child at rpy:='0 0 0' axis:='0 0 1' lower upper effort speed damping:=0 type:=revolute">
    <joint name="${name}" type="${type}">
      <parent link="${parent}"/><child link="${child}"/><origin xyz="${at}" rpy="${rpy}"/><axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" effort="${effort}" velocity="${speed}"/>
      <dynamics damping="${damping}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="weld" params="parent child at:='0 0 0' rpy:='0 0 0'">
    <joint name="${child}_joint" type="fixed">
      <parent link="${parent}"/><child link="${child}"/><origin xyz="${at}" rpy="${rpy}"/>
    </joint>
  </xacro:macro>
</robot>
