<?xml version="1.0"?>
<!-- Franka Emika's Panda with its hand. Joint frames, limits and inertias are the figures in franka_description
     (github.com/frankaemika/franka_ros, Apache-2.0). The shapes are ours. -->
<robot name="panda" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <link name="panda_link0">
    <xacro:mass kg="0.629769" at="-0.041018 -0.00014 0.049974" xx="0.00315" yy="0.00388" zz="0.004285" xy="8.2904e-07" xz="0.00015" yz="8.2299e-06"/>
    <xacro:box at="-0.075 0 0.007" size="0.15 0.144 0.014" paint="dark"/>
    <xacro:drum at="0 0 0.007" along="${z}" r="0.072" l="0.014" paint="dark"/>
    <xacro:box at="-0.07 0 0.0445" size="0.14 0.112 0.061" paint="metal"/>
    <xacro:drum at="0 0 0.074" along="${z}" r="0.06" l="0.12" paint="metal"/>
    <xacro:drum at="0 0 0.1375" along="${z}" r="0.056" l="0.007" paint="dark"/>
    <xacro:box role="collision" at="-0.075 0 0.0375" size="0.15 0.144 0.075"/>
    <xacro:drum role="collision" at="0 0 0.0705" along="${z}" r="0.066" l="0.141"/>
  </link>

  <xacro:joint name="panda_joint1" parent="panda_link0" child="panda_link1" at="0 0 0.333"
    lower="-2.8973" upper="2.8973" effort="87" speed="2.175" damping="0.003"/>
  <link name="panda_link1">
    <xacro:mass kg="4.970684" at="0.003875 0.002081 -0.04762" xx="0.70337" yy="0.70661" zz="0.009117" xy="-0.000139" xz="0.006772" yz="0.019169"/>
    <xacro:drum at="0 0 -0.1635" along="${z}" r="0.055" l="0.057"/>
    <xacro:ball at="0 0 -0.135" r="0.055"/>
    <xacro:drum at="0 -0.033 -0.0675" along="0 0.455 -1.571" r="0.052" l="0.15"/>
    <xacro:drum at="0 -0.0385 0" along="${y}" r="0.055" l="0.071"/>
    <xacro:ball at="0 -0.074 0" r="0.055"/>
    <xacro:drum at="0 0 0" along="${y}" r="0.053" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 -0.1435" along="${z}" r="0.055" l="0.097"/>
    <xacro:drum role="collision" at="0 -0.033 -0.0675" along="0 0.455 -1.571" r="0.054" l="0.15"/>
    <xacro:drum role="collision" at="0 -0.0625 0" along="${y}" r="0.055" l="0.125"/>
  </link>

  <xacro:joint name="panda_joint2" parent="panda_link1" child="panda_link2" at="0 0 0" rpy="-1.5707963267948966 0 0"
    lower="-1.7628" upper="1.7628" effort="87" speed="2.175" damping="0.003"/>
  <link name="panda_link2">
    <xacro:mass kg="0.646926" at="-0.003141 -0.02872 0.003495" xx="0.007962" yy="0.02811" zz="0.025995" xy="-0.003925" xz="0.010254" yz="0.000704"/>
    <xacro:drum at="0 0 0.0385" along="${z}" r="0.055" l="0.071"/>
    <xacro:ball at="0 0 0.074" r="0.055"/>
    <xacro:drum at="0 -0.0675 0.033" along="0 2.026 -1.571" r="0.052" l="0.15"/>
    <xacro:ball at="0 -0.135 0" r="0.055"/>
    <xacro:drum at="0 -0.162 0" along="${y}" r="0.055" l="0.054"/>
    <xacro:drum at="0 -0.192 0" along="${y}" r="0.053" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.0625" along="${z}" r="0.055" l="0.125"/>
    <xacro:drum role="collision" at="0 -0.0675 0.033" along="0 2.026 -1.571" r="0.054" l="0.15"/>
    <xacro:drum role="collision" at="0 -0.145 0" along="${y}" r="0.055" l="0.1"/>
  </link>

  <xacro:joint name="panda_joint3" parent="panda_link2" child="panda_link3" at="0 -0.316 0" rpy="1.5707963267948966 0 0"
    lower="-2.8973" upper="2.8973" effort="87" speed="2.175" damping="0.003"/>
  <link name="panda_link3">
    <xacro:mass kg="3.228604" at="0.027518 0.039252 -0.066502" xx="0.037242" yy="0.036155" zz="0.01083" xy="-0.004761" xz="-0.011396" yz="-0.012805"/>
    <xacro:drum at="0 0 -0.098" along="${z}" r="0.055" l="0.046"/>
    <xacro:ball at="0 0 -0.075" r="0.055"/>
    <xacro:drum at="0.04125 0.028 -0.0375" along="0 0.926 0.596" r="0.05" l="0.125"/>
    <xacro:drum at="0.0825 0.0295 0" along="${y}" r="0.055" l="0.053"/>
    <xacro:ball at="0.0825 0.056 0" r="0.055"/>
    <xacro:drum at="0.0825 0 0" along="${y}" r="0.053" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 -0.0755" along="${z}" r="0.055" l="0.091"/>
    <xacro:drum role="collision" at="0.04125 0.028 -0.0375" along="0 0.926 0.596" r="0.052" l="0.125"/>
    <xacro:drum role="collision" at="0.0825 0.0535 0" along="${y}" r="0.055" l="0.107"/>
  </link>

  <xacro:joint name="panda_joint4" parent="panda_link3" child="panda_link4" at="0.0825 0 0" rpy="1.5707963267948966 0 0"
    lower="-3.0718" upper="-0.0698" effort="87" speed="2.175" damping="0.003"/>
  <link name="panda_link4">
    <xacro:mass kg="3.587895" at="-0.05317 0.104419 0.027454" xx="0.025853" yy="0.019552" zz="0.028323" xy="0.007796" xz="-0.001332" yz="0.008641"/>
    <xacro:drum at="0 0 0.0295" along="${z}" r="0.055" l="0.053"/>
    <xacro:ball at="0 0 0.056" r="0.055"/>
    <xacro:drum at="-0.04125 0.039 0.028" along="0 2.029 2.384" r="0.05" l="0.127"/>
    <xacro:ball at="-0.0825 0.078 0" r="0.055"/>
    <xacro:drum at="-0.0825 0.098 0" along="${y}" r="0.055" l="0.04"/>
    <xacro:drum at="-0.0825 0.121 0" along="${y}" r="0.053" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.0535" along="${z}" r="0.055" l="0.107"/>
    <xacro:drum role="collision" at="-0.04125 0.039 0.028" along="0 2.029 2.384" r="0.052" l="0.127"/>
    <xacro:drum role="collision" at="-0.0825 0.0785 0" along="${y}" r="0.055" l="0.091"/>
  </link>

  <xacro:joint name="panda_joint5" parent="panda_link4" child="panda_link5" at="-0.0825 0.384 0" rpy="-1.5707963267948966 0 0"
    lower="-2.8973" upper="2.8973" effort="12" speed="2.61" damping="0.003"/>
  <link name="panda_link5">
    <xacro:mass kg="1.225946" at="-0.011953 0.041065 -0.038437" xx="0.035549" yy="0.029474" zz="0.008627" xy="-0.002117" xz="-0.004037" yz="0.000229"/>
    <xacro:drum at="0 0 -0.235" along="${z}" r="0.055" l="0.05"/>
    <xacro:ball at="0 0 -0.21" r="0.055"/>
    <xacro:drum at="0 0.045 -0.1575" along="0 0.614 1.571" r="0.036" l="0.128"/>
    <xacro:ball at="0 0.082 -0.105" r="0.036"/>
    <xacro:drum at="0 0.083 -0.0525" along="0 0.019 1.571" r="0.035" l="0.105"/>
    <xacro:drum at="0 0.081 0" along="${y}" r="0.048" l="0.062"/>
    <xacro:drum at="0 0.116 0" along="${y}" r="0.04" l="0.008" paint="metal"/>
    <xacro:drum at="0 0.047 0" along="${y}" r="0.046" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 -0.2125" along="${z}" r="0.055" l="0.095"/>
    <xacro:drum role="collision" at="0 0.045 -0.1575" along="0 0.614 1.571" r="0.038" l="0.128"/>
    <xacro:box role="collision" at="0 0.082 -0.041" size="0.096 0.076 0.178"/>
  </link>

  <xacro:joint name="panda_joint6" parent="panda_link5" child="panda_link6" at="0 0 0" rpy="1.5707963267948966 0 0"
    lower="-0.0175" upper="3.7525" effort="12" speed="2.61" damping="0.003"/>
  <link name="panda_link6">
    <xacro:mass kg="1.666555" at="0.060149 -0.014117 -0.010517" xx="0.001964" yy="0.004354" zz="0.005433" xy="0.000109" xz="-0.001158" yz="0.000341"/>
    <xacro:drum at="0 0 0.001" along="${z}" r="0.048" l="0.09"/>
    <xacro:drum at="0 0 0.05" along="${z}" r="0.04" l="0.008" paint="metal"/>
    <xacro:drum at="0.044 0.01 0" along="0 1.571 0.113" r="0.038" l="0.089"/>
    <xacro:drum at="0.088 -0.004 0" along="${y}" r="0.044" l="0.084"/>
    <xacro:ball at="0.088 0.038 0" r="0.044"/>
    <xacro:drum at="0.088 -0.049 0" along="${y}" r="0.042" l="0.006" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.005" along="${z}" r="0.048" l="0.098"/>
    <xacro:box role="collision" at="0.044 0.01 0" size="0.088 0.086 0.076"/>
    <xacro:drum role="collision" at="0.088 0.014 0" along="${y}" r="0.044" l="0.132"/>
  </link>

  <xacro:joint name="panda_joint7" parent="panda_link6" child="panda_link7" at="0.088 0 0" rpy="1.5707963267948966 0 0"
    lower="-2.8973" upper="2.8973" effort="12" speed="2.61" damping="0.003"/>
  <link name="panda_link7">
    <xacro:mass kg="0.735522" at="0.010517 -0.004252 0.061597" xx="0.012516" yy="0.010027" zz="0.004815" xy="-0.000428" xz="-0.001196" yz="-0.000741"/>
    <xacro:drum at="0 0 0.075" along="${z}" r="0.044" l="0.046"/>
    <xacro:drum at="0 0 0.1025" along="${z}" r="0.0315" l="0.009" paint="metal"/>
    <xacro:drum at="0.0405 0.0405 0.082" along="0 1.571 0.785" r="0.014" l="0.044" paint="dark"/>
    <xacro:drum role="collision" at="0 0 0.0795" along="${z}" r="0.044" l="0.055"/>
    <xacro:drum role="collision" at="0.0405 0.0405 0.082" along="0 1.571 0.785" r="0.014" l="0.044"/>
  </link>

  <xacro:weld parent="panda_link7" child="panda_link8" at="0 0 0.107"/>
  <link name="panda_link8"/>

  <xacro:weld parent="panda_link8" child="panda_hand" at="0 0 0" rpy="0 0 -0.7853981633974483"/>
  <link name="panda_hand">
    <xacro:mass kg="0.73" at="-0.01 0 0.03" xx="0.001" yy="0.0025" zz="0.0017"/>
    <xacro:drum at="0 0 0.006" along="${z}" r="0.031" l="0.012" paint="dark"/>
    <xacro:box at="0 0 0.034" size="0.052 0.152 0.048"/>
    <xacro:drum at="0 0.076 0.034" along="${z}" r="0.026" l="0.048"/>
    <xacro:drum at="0 -0.076 0.034" along="${z}" r="0.026" l="0.048"/>
    <xacro:box at="0 0 0.061" size="0.03 0.18 0.006" paint="dark"/>
    <xacro:box role="collision" at="0 0 0.032" size="0.062 0.204 0.064"/>
  </link>

  <xacro:weld parent="panda_hand" child="panda_hand_tcp" at="0 0 0.1034"/>
  <link name="panda_hand_tcp"/>

  <xacro:joint name="panda_finger_joint1" type="prismatic" parent="panda_hand" child="panda_leftfinger" at="0 0 0.0584" axis="0 1 0"
    lower="0" upper="0.04" effort="100" speed="0.2" damping="0.3"/>
  <link name="panda_leftfinger">
    <xacro:mass kg="0.015" at="0 0 0" xx="2.3749999999999997e-06" yy="2.3749999999999997e-06" zz="7.5e-07"/>
    <xacro:box at="0 0.015 0.011" size="0.02 0.018 0.022" paint="metal"/>
    <xacro:box at="0 0.0065 0.036" size="0.018 0.013 0.036" paint="dark"/>
    <xacro:box role="collision" at="0 0.012 0.027" size="0.02 0.024 0.054"/>
  </link>

  <joint name="panda_finger_joint2" type="prismatic">
    <parent link="panda_hand"/><child link="panda_rightfinger"/><origin xyz="0 0 0.0584"/><axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.04" effort="100" velocity="0.2"/><dynamics damping="0.3"/><mimic joint="panda_finger_joint1"/>
  </joint>
  <link name="panda_rightfinger">
    <xacro:mass kg="0.015" at="0 0 0" xx="2.3749999999999997e-06" yy="2.3749999999999997e-06" zz="7.5e-07"/>
    <xacro:box at="0 -0.015 0.011" size="0.02 0.018 0.022" paint="metal"/>
    <xacro:box at="0 -0.0065 0.036" size="0.018 0.013 0.036" paint="dark"/>
    <xacro:box role="collision" at="0 -0.012 0.027" size="0.02 0.024 0.054"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="panda_hand_tcp" child="tool"/>
</robot>
