<?xml version="1.0"?>
<!-- All that a tidy arm lacks: skew and unnormalised axes, turned inertias, welded masses, a massless link, a branch,
     joints listed out of order, and a mimic of a mimic. -->
<robot name="awkward">
  <link name="floor"/>
  <link name="mount"/>
  <link name="turret">
    <inertial>
      <origin xyz="0.02 -0.03 0.1" rpy="0.4 -0.2 1.1"/><mass value="3"/>
      <inertia ixx="0.04" iyy="0.05" izz="0.03" ixy="0.004" ixz="-0.003" iyz="0.006"/>
    </inertial>
  </link>
  <link name="bracket">
    <inertial>
      <origin xyz="-0.05 0.01 0" rpy="1 2 3"/><mass value="0.7"/>
      <inertia ixx="0.003" iyy="0.002" izz="0.004" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <link name="cross"/>
  <link name="boom">
    <inertial>
      <origin xyz="0.2 0.04 -0.01" rpy="0 0.3 -0.5"/><mass value="1.6"/>
      <inertia ixx="0.006" iyy="0.03" izz="0.032" ixy="-0.001" ixz="0.002" iyz="0"/>
    </inertial>
  </link>
  <link name="ram">
    <inertial>
      <origin xyz="0 0.06 0.02"/><mass value="0.9"/>
      <inertia ixx="0.008" iyy="0.002" izz="0.007" ixy="0" ixz="0" iyz="0.001"/>
    </inertial>
  </link>
  <link name="head">
    <inertial>
      <origin xyz="0.03 0.02 0.05" rpy="-0.7 0 0.2"/><mass value="0.4"/>
      <inertia ixx="0.001" iyy="0.0012" izz="0.0008" ixy="0.0001" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <link name="tool"/>
  <link name="tail">
    <inertial>
      <origin xyz="-0.15 0 0.02"/><mass value="2"/>
      <inertia ixx="0.004" iyy="0.01" izz="0.011" ixy="0" ixz="0.001" iyz="0"/>
    </inertial>
  </link>
  <link name="counterweight">
    <inertial>
      <origin xyz="0 0.01 -0.04"/><mass value="1.1"/>
      <inertia ixx="0.002" iyy="0.002" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="extend" type="prismatic">
    <parent link="boom"/><child link="ram"/><origin xyz="0.4 0 0.03" rpy="0.2 0 -0.4"/><axis xyz="2 1 -2"/>
    <limit lower="-0.1" upper="0.3" effort="200" velocity="1"/>
  </joint>
  <joint name="bolts" type="fixed">
    <parent link="floor"/><child link="mount"/><origin xyz="0.3 -0.2 0.5" rpy="0.5 -0.3 0.8"/>
  </joint>
  <joint name="spin" type="continuous">
    <parent link="mount"/><child link="turret"/><origin xyz="0 0 0.1"/><axis xyz="0 0 -1"/>
  </joint>
  <joint name="weld" type="fixed">
    <parent link="turret"/><child link="bracket"/><origin xyz="0.1 0.05 0.2" rpy="-1.2 0.1 0.6"/>
  </joint>
  <joint name="wag" type="revolute">
    <parent link="turret"/><child link="tail"/><origin xyz="-0.1 0 0.15" rpy="0 0 0.3"/>
    <limit lower="-2" upper="2" effort="50" velocity="3"/>
  </joint>
  <joint name="lift" type="revolute">
    <parent link="bracket"/><child link="cross"/><origin xyz="0 0.02 0.05"/><axis xyz="0 0.6 0.8"/>
    <limit lower="-2" upper="2" effort="80" velocity="3"/>
  </joint>
  <joint name="sway" type="revolute">
    <parent link="cross"/><child link="boom"/><axis xyz="1 -1 0.5"/>
    <limit lower="-2" upper="2" effort="80" velocity="3"/>
  </joint>
  <joint name="balance" type="prismatic">
    <parent link="tail"/><child link="counterweight"/><origin xyz="-0.3 0 0"/><axis xyz="-1 0 0"/>
    <limit lower="-1" upper="1" effort="100" velocity="1"/><mimic joint="level" multiplier="0.1" offset="-0.05"/>
  </joint>
  <joint name="level" type="revolute">
    <parent link="ram"/><child link="head"/><origin xyz="0 0.15 0" rpy="0 1.5 0"/><axis xyz="0 1 0"/>
    <limit lower="-4" upper="4" effort="20" velocity="5"/><mimic joint="lift" multiplier="-1.5" offset="0.2"/>
  </joint>
  <joint name="flange" type="fixed">
    <parent link="head"/><child link="tool"/><origin xyz="0.01 0 0.12" rpy="3 0.2 -1"/>
  </joint>
</robot>
