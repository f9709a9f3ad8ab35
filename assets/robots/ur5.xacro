<?xml version="1.0"?>
<!-- Universal Robots' UR5. Joint frames, limits and inertias are the figures in ROS-Industrial's ur_description
     (github.com/ros-industrial/universal_robot, BSD), where the tool is called tool0. The shapes are ours. -->
<robot name="ur5" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <!-- Each link weighs as a uniform cylinder, with the sizes in ur_description's config/ur5/physical_parameters.yaml. -->
  <xacro:macro name="solid_cylinder" params="kg at along r l">
    <inertial>
      <origin xyz="${at}" rpy="${along}"/><mass value="${kg}"/>
      <inertia ixx="${kg * (3 * r * r + l * l) / 12}" iyy="${kg * (3 * r * r + l * l) / 12}" izz="${kg * r * r / 2}"
        ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <link name="base_link">
    <xacro:solid_cylinder kg="4" at="0 0 0" along="${z}" r="0.06" l="0.05"/>
    <xacro:drum at="0 0 0.006" along="${z}" r="0.074" l="0.012" paint="dark"/>
    <xacro:drum at="0 0 0.018" along="${z}" r="0.062" l="0.012" paint="metal"/>
    <xacro:drum role="collision" at="0 0 0.012" along="${z}" r="0.074" l="0.024"/>
  </link>

  <xacro:joint name="shoulder_pan_joint" parent="base_link" child="shoulder_link" at="0 0 0.089159"
    lower="-6.28318530718" upper="6.28318530718" effort="150" speed="3.15"/>
  <link name="shoulder_link">
    <xacro:solid_cylinder kg="3.7" at="0 0 0" along="${z}" r="0.075" l="0.178"/>
    <xacro:drum at="0 0 -0.0615" along="${z}" r="0.0605" l="0.007" paint="dark"/>
    <xacro:drum at="0 0 0" along="${z}" r="0.0595" l="0.116" paint="metal"/>
    <xacro:drum at="0 0 0.063" along="${z}" r="0.055" l="0.01"/>
    <xacro:drum at="0 0.033 0" along="${y}" r="0.059" l="0.066" paint="metal"/>
    <xacro:drum at="0 0.0685 0" along="${y}" r="0.0605" l="0.005" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.0015" along="${z}" r="0.0605" l="0.133"/>
    <xacro:drum role="collision" at="0 0.0355 0" along="${y}" r="0.0605" l="0.071"/>
  </link>

  <xacro:joint name="shoulder_lift_joint" parent="shoulder_link" child="upper_arm_link" at="0 0.13585 0" rpy="0 1.57079632679 0" axis="0 1 0"
    lower="-6.28318530718" upper="6.28318530718" effort="150" speed="3.15"/>
  <link name="upper_arm_link">
    <xacro:solid_cylinder kg="8.393" at="0 0.00015 0.2125" along="${z}" r="0.06" l="0.425"/>
    <xacro:drum at="0 -0.0035 0" along="${y}" r="0.0595" l="0.123" paint="metal"/>
    <xacro:drum at="0 0.063 0" along="${y}" r="0.055" l="0.01"/>
    <xacro:drum at="0 -0.0035 0.425" along="${y}" r="0.0595" l="0.123" paint="metal"/>
    <xacro:drum at="0 0.063 0.425" along="${y}" r="0.055" l="0.01"/>
    <xacro:drum at="0 0 0.04" along="${z}" r="0.05" l="0.08" paint="metal"/>
    <xacro:drum at="0 0 0.385" along="${z}" r="0.05" l="0.08" paint="metal"/>
    <xacro:drum at="0 0 0.084" along="${z}" r="0.047" l="0.008" paint="dark"/>
    <xacro:drum at="0 0 0.341" along="${z}" r="0.047" l="0.008" paint="dark"/>
    <xacro:drum at="0 0 0.2125" along="${z}" r="0.043" l="0.249"/>
    <xacro:drum role="collision" at="0 0.0015 0" along="${y}" r="0.0595" l="0.133"/>
    <xacro:drum role="collision" at="0 0.0015 0.425" along="${y}" r="0.0595" l="0.133"/>
    <xacro:drum role="collision" at="0 0 0.2125" along="${z}" r="0.048" l="0.325"/>
  </link>

  <xacro:joint name="elbow_joint" parent="upper_arm_link" child="forearm_link" at="0 -0.1197 0.425" axis="0 1 0"
    lower="-3.14159265359" upper="3.14159265359" effort="150" speed="3.15"/>
  <link name="forearm_link">
    <xacro:solid_cylinder kg="2.275" at="0 0.00035 0.196125" along="${z}" r="0.06" l="0.39225"/>
    <xacro:drum at="0 0.0515 0" along="${y}" r="0.06" l="0.007" paint="dark"/>
    <xacro:drum at="0 0.002 0" along="${y}" r="0.058" l="0.092" paint="metal"/>
    <xacro:drum at="0 -0.049 0" along="${y}" r="0.052" l="0.01"/>
    <xacro:drum at="0 0 0.038" along="${z}" r="0.042" l="0.076" paint="metal"/>
    <xacro:drum at="0 0 0.0795" along="${z}" r="0.04" l="0.007" paint="dark"/>
    <xacro:drum at="0 0 0.209" along="${z}" r="0.036" l="0.252"/>
    <xacro:drum at="0 0 0.338" along="${z}" r="0.038" l="0.006" paint="dark"/>
    <xacro:drum at="0 0 0.3665" along="${z}" r="0.0375" l="0.051" paint="metal"/>
    <xacro:drum at="0 -0.0005 0.39225" along="${y}" r="0.039" l="0.095" paint="metal"/>
    <xacro:drum at="0 -0.0525 0.39225" along="${y}" r="0.035" l="0.009"/>
    <xacro:drum role="collision" at="0 0.0005 0" along="${y}" r="0.06" l="0.109"/>
    <xacro:drum role="collision" at="0 0 0.205" along="${z}" r="0.04" l="0.31"/>
    <xacro:drum role="collision" at="0 -0.005 0.39225" along="${y}" r="0.039" l="0.104"/>
  </link>

  <xacro:joint name="wrist_1_joint" parent="forearm_link" child="wrist_1_link" at="0 0 0.39225" rpy="0 1.57079632679 0" axis="0 1 0"
    lower="-6.28318530718" upper="6.28318530718" effort="28" speed="3.2"/>
  <link name="wrist_1_link">
    <xacro:solid_cylinder kg="1.219" at="0 0.093 0" along="${y}" r="0.06" l="0.095"/>
    <xacro:drum at="0 0.0495 0" along="${y}" r="0.04" l="0.005" paint="dark"/>
    <xacro:drum at="0 0.0725 0" along="${y}" r="0.038" l="0.041" paint="metal"/>
    <xacro:drum at="0 0.093 -0.0005" along="${z}" r="0.039" l="0.095" paint="metal"/>
    <xacro:drum at="0 0.093 -0.0525" along="${z}" r="0.035" l="0.009"/>
    <xacro:drum role="collision" at="0 0.07 0" along="${y}" r="0.04" l="0.046"/>
    <xacro:drum role="collision" at="0 0.093 -0.005" along="${z}" r="0.039" l="0.104"/>
  </link>

  <xacro:joint name="wrist_2_joint" parent="wrist_1_link" child="wrist_2_link" at="0 0.093 0"
    lower="-6.28318530718" upper="6.28318530718" effort="28" speed="3.2"/>
  <link name="wrist_2_link">
    <xacro:solid_cylinder kg="1.219" at="0 0 0.09465" along="${z}" r="0.06" l="0.085"/>
    <xacro:drum at="0 0 0.05" along="${z}" r="0.04" l="0.006" paint="dark"/>
    <xacro:drum at="0 0 0.0735" along="${z}" r="0.038" l="0.041" paint="metal"/>
    <xacro:drum at="0 -0.0005 0.09465" along="${y}" r="0.039" l="0.095" paint="metal"/>
    <xacro:drum at="0 -0.0525 0.09465" along="${y}" r="0.035" l="0.009"/>
    <xacro:drum role="collision" at="0 0 0.0705" along="${z}" r="0.04" l="0.047"/>
    <xacro:drum role="collision" at="0 -0.005 0.09465" along="${y}" r="0.039" l="0.104"/>
  </link>

  <xacro:joint name="wrist_3_joint" parent="wrist_2_link" child="wrist_3_link" at="0 0 0.09465" axis="0 1 0"
    lower="-6.28318530718" upper="6.28318530718" effort="28" speed="3.2"/>
  <link name="wrist_3_link">
    <xacro:solid_cylinder kg="0.1879" at="0 0.06705 0" along="${y}" r="0.0375" l="0.0305"/>
    <xacro:drum at="0 0.0495 0" along="${y}" r="0.04" l="0.005" paint="dark"/>
    <xacro:drum at="0 0.064 0" along="${y}" r="0.0375" l="0.024"/>
    <xacro:drum at="0 0.07915 0" along="${y}" r="0.0315" l="0.0063" paint="metal"/>
    <xacro:box at="0 0.064 0.039" size="0.014 0.014 0.008" paint="dark"/>
    <xacro:drum role="collision" at="0 0.06465 0" along="${y}" r="0.041" l="0.0353"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="wrist_3_link" child="tool" at="0 0.0823 0" rpy="-1.57079632679 0 0"/>
</robot>
