<?xml version="1.0"?>
<!-- Parts of the arms in the x-z plane. The including file defines `reach`, which sets how thick and tall they are. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>
  <xacro:property name="u" value="${reach / 60}"/>
  <xacro:property name="height" value="${reach * 10 / 9}"/>

  <!-- The column stands behind the plane, so the arm can swing right round. -->
  <link name="base">
    <xacro:box at="0 ${9 * u} ${u / 2}" size="${16 * u} ${12 * u} ${u}" paint="dark"/>
    <xacro:box at="0 ${7 * u} ${2.5 * u}" size="${5 * u} ${5 * u} ${3 * u}" paint="dark"/>
    <xacro:box at="0 ${7 * u} ${height / 2}" size="${2.6 * u} ${2.6 * u} ${height}" paint="metal"/>
    <xacro:drum at="0 ${6.5 * u} ${height}" along="${y}" r="${2.6 * u}" l="${6 * u}" paint="dark"/>
    <xacro:drum at="0 ${2.5 * u} ${height}" along="${y}" r="${u}" l="${2 * u}" paint="metal"/>
    <xacro:box role="collision" at="0 ${9 * u} ${u / 2}" size="${16 * u} ${12 * u} ${u}"/>
    <xacro:box role="collision" at="0 ${7 * u} ${height / 2}" size="${2.6 * u} ${2.6 * u} ${height}"/>
    <xacro:drum role="collision" at="0 ${6.5 * u} ${height}" along="${y}" r="${2.6 * u}" l="${6 * u}"/>
  </link>

  <xacro:macro name="hub" params="">
    <xacro:drum at="0 0 0" along="${y}" r="${1.9 * u}" l="${2.8 * u}" paint="dark"/>
    <xacro:drum at="0 0 0" along="${y}" r="${0.9 * u}" l="${3.1 * u}" paint="metal"/>
    <xacro:drum role="collision" at="0 0 0" along="${y}" r="${1.9 * u}" l="${3.1 * u}"/>
  </xacro:macro>

  <!-- A thin, uniform rod of 1 kg along x. -->
  <xacro:macro name="rod" params="name length last:=false">
    <link name="${name}">
      <xacro:mass kg="1" at="${length / 2} 0 0" xx="${min(u, length / 3) ** 2 / 2}" yy="${length ** 2 / 12}" zz="${length ** 2 / 12}"/>
      <xacro:hub/>
      <xacro:drum at="${length / 2} 0 0" along="${x}" r="${u}" l="${length}"/>
      <xacro:drum role="collision" at="${length / 2} 0 0" along="${x}" r="${u}" l="${length}"/>
      <xacro:if value="${last}">
        <xacro:ball at="${length} 0 0" r="${1.3 * u}" paint="metal"/>
        <xacro:ball role="collision" at="${length} 0 0" r="${1.3 * u}"/>
      </xacro:if>
    </link>
    <xacro:if value="${last}"><link name="tool"/><xacro:weld parent="${name}" child="tool" at="${length} 0 0"/></xacro:if>
  </xacro:macro>

  <!-- About -y, so that a positive angle turns +x towards +z. -->
  <xacro:macro name="hinge" params="name parent child at">
    <xacro:joint name="${name}" parent="${parent}" child="${child}" at="${at}" axis="0 -1 0" lower="${-2 * pi}" upper="${2 * pi}" effort="500" speed="3"/>
  </xacro:macro>
</robot>
