<?xml version="1.0"?>
<!-- The SO-101 of The Robot Studio and Hugging Face. Joint frames, limits and inertias are the figures in its published
     description (github.com/TheRobotStudio/SO-ARM100, Apache-2.0). The shapes are ours. -->
<robot name="so101" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <link name="base_link">
    <xacro:mass kg="0.147" at="0.0137179 -5.19711e-05 0.0334843" xx="0.000114686" yy="0.000136117" zz="0.000130364" xy="-4.59787e-07" xz="4.97151e-06" yz="9.75275e-08"/>
    <xacro:box at="0.018 0 0.0035" size="0.08 0.11 0.007" paint="dark"/>
    <xacro:box at="0.006 0 0.0105" size="0.056 0.072 0.007"/>
    <xacro:box at="-0.0015 0 0.041" size="0.041 0.048 0.054"/>
    <xacro:box at="0.034 0 0.044" size="0.03 0.0248 0.036" paint="dark"/>
    <xacro:box at="-0.025 0 0.045" size="0.006 0.042 0.038" paint="dark"/>
    <xacro:drum at="-0.012 -0.046 0.00825" along="${z}" r="0.004" l="0.0025" paint="metal"/>
    <xacro:drum at="-0.012 0.046 0.00825" along="${z}" r="0.004" l="0.0025" paint="metal"/>
    <xacro:drum at="0.048 -0.046 0.00825" along="${z}" r="0.004" l="0.0025" paint="metal"/>
    <xacro:drum at="0.048 0.046 0.00825" along="${z}" r="0.004" l="0.0025" paint="metal"/>
    <xacro:box role="collision" at="0.018 0 0.007" size="0.08 0.11 0.014"/>
    <xacro:box role="collision" at="0.0105 0 0.041" size="0.077 0.048 0.054"/>
  </link>

  <xacro:joint name="shoulder_pan" parent="base_link" child="shoulder_link" at="0.0388353 -8.97657e-09 0.0624" rpy="3.14159 0 -3.14159"
    lower="-1.91986" upper="1.91986" effort="10" speed="10"/>
  <link name="shoulder_link">
    <xacro:mass kg="0.100006" at="-0.0307604 -1.66727e-05 -0.0252713" xx="8.3759e-05" yy="8.10403e-05" zz="2.39783e-05" xy="7.55525e-08" xz="-1.16342e-06" yz="1.54663e-07"/>
    <xacro:box at="-0.01 0 -0.00525" size="0.02 0.024 0.0075"/>
    <xacro:drum at="0 0 -0.00525" along="${z}" r="0.012" l="0.0075"/>
    <xacro:box at="-0.01 0 0.042" size="0.02 0.024 0.008"/>
    <xacro:drum at="0 0 0.042" along="${z}" r="0.012" l="0.008"/>
    <xacro:drum at="0 0 0.0185" along="${z}" r="0.0066" l="0.0574" paint="metal"/>
    <xacro:box at="-0.032 0 -0.014" size="0.03 0.046 0.044"/>
    <xacro:box at="-0.0265 0 0.027" size="0.019 0.034 0.038"/>
    <xacro:box at="-0.0304 0 -0.0502" size="0.0248 0.035 0.0284" paint="dark"/>
    <xacro:box role="collision" at="-0.0175 0 0.018" size="0.059 0.046 0.058"/>
    <xacro:box role="collision" at="-0.032 0 -0.0377" size="0.03 0.046 0.0534"/>
  </link>

  <xacro:joint name="shoulder_lift" parent="shoulder_link" child="upper_arm_link" at="-0.0303992 -0.0182778 -0.0542" rpy="-1.5708 -1.5708 0"
    lower="-1.74533" upper="1.74533" effort="10" speed="10"/>
  <link name="upper_arm_link">
    <xacro:mass kg="0.103" at="-0.0898471 -0.00838224 0.0184089" xx="4.08002e-05" yy="0.000147318" zz="0.000142487" xy="-1.97819e-05" xz="-4.03016e-08" yz="8.97326e-09"/>
    <xacro:box at="-0.064 0 -0.006" size="0.128 0.024 0.008"/>
    <xacro:drum at="0 0 -0.006" along="${z}" r="0.012" l="0.008"/>
    <xacro:box at="-0.064 0 0.043" size="0.128 0.024 0.008"/>
    <xacro:drum at="0 0 0.043" along="${z}" r="0.012" l="0.008"/>
    <xacro:drum at="0 0 0.0185" along="${z}" r="0.0066" l="0.0594" paint="metal"/>
    <xacro:box at="-0.065 0 0.0185" size="0.062 0.014 0.041"/>
    <xacro:box at="-0.1126 -0.0155 0.01825" size="0.0248 0.0454 0.0375" paint="dark"/>
    <xacro:box role="collision" at="-0.058 0 0.0185" size="0.14 0.024 0.059"/>
    <xacro:box role="collision" at="-0.1125 -0.0251 0.018" size="0.025 0.0262 0.038"/>
  </link>

  <xacro:joint name="elbow_flex" parent="upper_arm_link" child="lower_arm_link" at="-0.11257 -0.028 0" rpy="0 0 1.5708"
    lower="-1.69" upper="1.69" effort="10" speed="10"/>
  <link name="lower_arm_link">
    <xacro:mass kg="0.104" at="-0.0980701 0.00324376 0.0182831" xx="2.87438e-05" yy="0.000159844" zz="0.00014529" xy="7.41152e-06" xz="1.26409e-06" yz="-4.90188e-08"/>
    <xacro:box at="-0.046 0 -0.006" size="0.092 0.024 0.008"/>
    <xacro:drum at="0 0 -0.006" along="${z}" r="0.012" l="0.008"/>
    <xacro:box at="-0.046 0 0.043" size="0.092 0.024 0.008"/>
    <xacro:drum at="0 0 0.043" along="${z}" r="0.012" l="0.008"/>
    <xacro:drum at="0 0 0.0185" along="${z}" r="0.0066" l="0.0594" paint="metal"/>
    <xacro:box at="-0.063 0 0.0185" size="0.058 0.014 0.041"/>
    <xacro:box at="-0.103 0.0045 0.0185" size="0.026 0.033 0.057"/>
    <xacro:box at="-0.13055 0.0052 0.01825" size="0.0291 0.0248 0.0375" paint="dark"/>
    <xacro:box role="collision" at="-0.039 0 0.0185" size="0.102 0.024 0.059"/>
    <xacro:box role="collision" at="-0.11755 0.0045 0.0185" size="0.0551 0.033 0.057"/>
  </link>

  <xacro:joint name="wrist_flex" parent="lower_arm_link" child="wrist_link" at="-0.1349 0.0052 0" rpy="0 0 -1.5708"
    lower="-1.65806" upper="1.65806" effort="10" speed="10"/>
  <link name="wrist_link">
    <xacro:mass kg="0.079" at="-0.000103312 -0.0386143 0.0281156" xx="3.68263e-05" yy="2.5391e-05" zz="2.1e-05" xy="1.7893e-08" xz="-5.28128e-08" yz="3.6412e-06"/>
    <xacro:box at="0 -0.011 -0.006" size="0.024 0.022 0.008"/>
    <xacro:drum at="0 0 -0.006" along="${z}" r="0.012" l="0.008"/>
    <xacro:box at="0 -0.011 0.043" size="0.024 0.022 0.008"/>
    <xacro:drum at="0 0 0.043" along="${z}" r="0.012" l="0.008"/>
    <xacro:drum at="0 0 0.0185" along="${z}" r="0.0066" l="0.0594" paint="metal"/>
    <xacro:box at="0 -0.0305 0.0185" size="0.032 0.019 0.057"/>
    <xacro:box at="0 -0.0415 0.0305" size="0.0248 0.035 0.045" paint="dark"/>
    <xacro:drum at="0 -0.0605 0.0181" along="${y}" r="0.01" l="0.003" paint="metal"/>
    <xacro:box role="collision" at="0 -0.025 0.021" size="0.032 0.074 0.064"/>
  </link>

  <xacro:joint name="wrist_roll" parent="wrist_link" child="gripper_link" at="0 -0.0611 0.0181" rpy="1.5708 0.0486795 3.14159"
    lower="-2.74385" upper="2.84121" effort="10" speed="10"/>
  <link name="gripper_link">
    <xacro:mass kg="0.087" at="0.000213627 0.000245138 -0.025187" xx="2.75087e-05" yy="4.33657e-05" zz="3.45059e-05" xy="-3.35241e-07" xz="-5.7352e-06" yz="-5.17847e-08"/>
    <xacro:drum at="0 0 -0.00325" along="${z}" r="0.014" l="0.0055"/>
    <xacro:box at="-0.002 0 -0.008" size="0.056 0.042 0.006"/>
    <xacro:box at="0.0077 0.00025 -0.0234" size="0.0454 0.0355 0.0248" paint="dark"/>
    <xacro:box at="-0.0225 0 -0.0265" size="0.015 0.042 0.031"/>
    <xacro:box at="-0.018 0 -0.055" size="0.014 0.024 0.038" rpy="0 -0.22 0"/>
    <xacro:box at="-0.014 0 -0.087" size="0.008 0.014 0.034" rpy="0 -0.08 0"/>
    <xacro:box at="-0.00945 0 -0.092" size="0.0031 0.013 0.024" paint="dark"/>
    <xacro:box role="collision" at="0.0002 0 -0.021" size="0.0604 0.042 0.042"/>
    <xacro:box role="collision" at="-0.018 0 -0.059" size="0.022 0.024 0.034"/>
    <xacro:box role="collision" at="-0.01345 0 -0.0902" size="0.0111 0.014 0.0284"/>
  </link>

  <xacro:weld parent="gripper_link" child="gripper_frame_link" at="-0.0079 -0.000218121 -0.0981274" rpy="0 3.14159 0"/>
  <link name="gripper_frame_link"/>

  <xacro:joint name="gripper" parent="gripper_link" child="moving_jaw_so101_v1_link" at="0.0202 0.0188 -0.0234" rpy="1.5708 -5.24284e-08 0"
    lower="-0.174533" upper="1.74533" effort="10" speed="10"/>
  <link name="moving_jaw_so101_v1_link">
    <xacro:mass kg="0.012" at="-0.00157495 -0.0300244 0.0192755" xx="6.61427e-06" yy="1.89032e-06" zz="5.28738e-06" xy="-3.19807e-07" xz="-5.90717e-09" yz="-1.09945e-07"/>
    <xacro:box at="0 -0.01 -0.0025" size="0.018 0.02 0.005"/>
    <xacro:drum at="0 0 -0.0025" along="${z}" r="0.009" l="0.005"/>
    <xacro:box at="0 -0.01 0.0405" size="0.018 0.02 0.005"/>
    <xacro:drum at="0 0 0.0405" along="${z}" r="0.009" l="0.005"/>
    <xacro:drum at="0 0 0.019" along="${z}" r="0.00495" l="0.0504" paint="metal"/>
    <xacro:box at="0 -0.0215 0.019" size="0.018 0.009 0.048"/>
    <xacro:box at="-0.002 -0.038 0.019" size="0.012 0.032 0.022" rpy="0 0 -0.22"/>
    <xacro:box at="-0.006 -0.066 0.019" size="0.008 0.032 0.014" rpy="0 0 -0.08"/>
    <xacro:box at="-0.01065 -0.07 0.019" size="0.0033 0.024 0.013" paint="dark"/>
    <xacro:box role="collision" at="0 -0.0085 0.019" size="0.018 0.035 0.05"/>
    <xacro:box role="collision" at="-0.00265 -0.054 0.019" size="0.0193 0.056 0.022"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="gripper_frame_link" child="tool"/>
</robot>
