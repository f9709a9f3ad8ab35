<?xml version="1.0"?>
<!-- The SO-101 of The Robot Studio and Hugging Face. Joint frames, limits and inertias are the figures in its published
     description (github.com/TheRobotStudio/SO-ARM100, Apache-2.0). The shapes are ours. -->
<robot name="so101" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>

  <!-- The printed parts are drawn with these, in millimetres. A slab is given by its two ends along each axis. -->
  <xacro:property name="metres" value="${lambda text: [float(word) / 1000 for word in text.split()]}"/>
  <xacro:macro name="slab" params="xs ys zs paint:=''">
    <xacro:property name="i" value="${metres(xs)}"/><xacro:property name="j" value="${metres(ys)}"/>
    <xacro:property name="k" value="${metres(zs)}"/>
    <xacro:box at="${(i[0] + i[1]) / 2} ${(j[0] + j[1]) / 2} ${(k[0] + k[1]) / 2}"
      size="${i[1] - i[0]} ${j[1] - j[0]} ${k[1] - k[0]}" paint="${paint}"/>
  </xacro:macro>
  <xacro:macro name="strut" params="start end wide high paint:=''">
    <xacro:property name="a" value="${metres(start)}"/><xacro:property name="b" value="${metres(end)}"/>
    <xacro:box at="${(a[0] + b[0]) / 2} ${(a[1] + b[1]) / 2} ${(a[2] + b[2]) / 2}" size="${dist(a, b)} ${wide / 1000} ${high / 1000}"
      rpy="0 ${atan2(a[2] - b[2], dist(a[:2], b[:2]))} ${atan2(b[1] - a[1], b[0] - a[0])}" paint="${paint}"/>
  </xacro:macro>
  <!-- One of the holes in a servo's sleeve. -->
  <xacro:macro name="diamond" params="at along l">
    <xacro:property name="a" value="${metres(at)}"/>
    <xacro:box at="${a[0]} ${a[1]} ${a[2]}" size="${l / 1000} 0.004 0.004" rpy="${pi / 4} 0 ${0 if along == 'x' else pi / 2}" paint="dark"/>
  </xacro:macro>
  <!-- The round ends of a fork, from where to where along the joint's axis, and the four screws of the servo's horns. -->
  <xacro:macro name="fork_ends" params="r first second">
    <xacro:property name="a" value="${metres(first)}"/><xacro:property name="b" value="${metres(second)}"/>
    <xacro:drum at="0 0 ${(a[0] + a[1]) / 2}" along="${z}" r="${r / 1000}" l="${a[1] - a[0]}"/>
    <xacro:drum at="0 0 ${(b[0] + b[1]) / 2}" along="${z}" r="${r / 1000}" l="${b[1] - b[0]}"/>
    <xacro:property name="middle" value="${(a[0] + b[1]) / 2}"/><xacro:property name="screw" value="0.003 0.003 ${b[1] - a[0] + 0.001}"/>
    <xacro:box at="0.005 0.005 ${middle}" size="${screw}" paint="dark"/><xacro:box at="-0.005 0.005 ${middle}" size="${screw}" paint="dark"/>
    <xacro:box at="0.005 -0.005 ${middle}" size="${screw}" paint="dark"/><xacro:box at="-0.005 -0.005 ${middle}" size="${screw}" paint="dark"/>
  </xacro:macro>
  <!-- A foot of the base: a frame with a lattice in it. -->
  <xacro:macro name="wing" params="side">
    <xacro:strut start="-22 ${side * 16} 6" end="58 ${side * 16} 6" wide="6" high="12"/>
    <xacro:strut start="-19 ${side * 16} 6" end="-19 ${side * 40} 6" wide="6" high="12"/>
    <xacro:strut start="-21 ${side * 38} 6" end="21 ${side * 52} 6" wide="6" high="12"/>
    <xacro:strut start="19 ${side * 52} 6" end="57 ${side * 29} 6" wide="6" high="12"/>
    <xacro:strut start="55 ${side * 31} 6" end="55 ${side * 16} 6" wide="6" high="12"/>
    <xacro:strut start="-19 ${side * 18} 6" end="15 ${side * 49} 6" wide="5" high="11"/>
    <xacro:strut start="-1 ${side * 16} 6" end="29 ${side * 45} 6" wide="5" high="11"/>
    <xacro:strut start="18 ${side * 16} 6" end="41 ${side * 38} 6" wide="5" high="11"/>
    <xacro:strut start="37 ${side * 16} 6" end="53 ${side * 31} 6" wide="5" high="11"/>
    <xacro:strut start="9 ${side * 16} 6" end="-15 ${side * 39} 6" wide="5" high="11"/>
    <xacro:strut start="28 ${side * 16} 6" end="-1 ${side * 44} 6" wide="5" high="11"/>
    <xacro:strut start="47 ${side * 16} 6" end="13 ${side * 49} 6" wide="5" high="11"/>
  </xacro:macro>

  <link name="base_link">
    <xacro:mass kg="0.147" at="0.0137179 -5.19711e-05 0.0334843" xx="0.000114686" yy="0.000136117" zz="0.000130364" xy="-4.59787e-07" xz="4.97151e-06" yz="9.75275e-08"/>
    <xacro:wing side="1"/>
    <xacro:wing side="-1"/>
    <xacro:slab xs="-22 6" ys="-22 22" zs="0 36"/>
    <xacro:slab xs="-22 22" ys="-22 24" zs="36 64"/>
    <xacro:slab xs="-22 16" ys="-17 19" zs="64 68"/>
    <xacro:slab xs="22 53" ys="-16 16" zs="38 56"/>
    <xacro:slab xs="4 49" ys="-12.4 12.4" zs="27 61" paint="dark"/>
    <xacro:slab xs="-29 -22" ys="-25 25" zs="27 66"/>
    <xacro:slab xs="-30.5 -29" ys="-19 19" zs="32 61" paint="dark"/>
    <xacro:box role="collision" at="0.018 0 0.007" size="0.08 0.11 0.014"/>
    <xacro:box role="collision" at="0.0105 0 0.041" size="0.077 0.048 0.054"/>
  </link>

  <xacro:joint name="shoulder_pan" parent="base_link" child="shoulder_link" at="0.0388353 -8.97657e-09 0.0624" rpy="3.14159 0 -3.14159"
    lower="-1.91986" upper="1.91986" effort="10" speed="10"/>
  <link name="shoulder_link">
    <xacro:mass kg="0.100006" at="-0.0307604 -1.66727e-05 -0.0252713" xx="8.3759e-05" yy="8.10403e-05" zz="2.39783e-05" xy="7.55525e-08" xz="-1.16342e-06" yz="1.54663e-07"/>
    <xacro:fork_ends r="11" first="-9 -1.5" second="38 46"/>
    <xacro:slab xs="-30 0" ys="-11 11" zs="-9 -1.5"/>
    <xacro:slab xs="-30 0" ys="-11 11" zs="38 46"/>
    <xacro:strut start="-41 0 31" end="-28 0 43" wide="32" high="9"/>
    <xacro:slab xs="-45 -24" ys="-18 18" zs="-10 34"/>
    <xacro:slab xs="-49 -14" ys="-24 24" zs="-36 -9"/>
    <xacro:slab xs="-42.8 -18" ys="-19 19" zs="-64 -36" paint="dark"/>
    <xacro:diamond at="-31.5 -12 -17" along="x" l="35.6"/>
    <xacro:diamond at="-31.5 0 -17" along="x" l="35.6"/>
    <xacro:diamond at="-31.5 12 -17" along="x" l="35.6"/>
    <xacro:diamond at="-31.5 -12 -28" along="x" l="35.6"/>
    <xacro:diamond at="-31.5 0 -28" along="x" l="35.6"/>
    <xacro:diamond at="-31.5 12 -28" along="x" l="35.6"/>
    <xacro:box role="collision" at="-0.0175 0 0.018" size="0.059 0.046 0.058"/>
    <xacro:box role="collision" at="-0.032 0 -0.0377" size="0.03 0.046 0.0534"/>
  </link>

  <xacro:joint name="shoulder_lift" parent="shoulder_link" child="upper_arm_link" at="-0.0303992 -0.0182778 -0.0542" rpy="-1.5708 -1.5708 0"
    lower="-1.74533" upper="1.74533" effort="10" speed="10"/>
  <link name="upper_arm_link">
    <xacro:mass kg="0.103" at="-0.0898471 -0.00838224 0.0184089" xx="4.08002e-05" yy="0.000147318" zz="0.000142487" xy="-1.97819e-05" xz="-4.03016e-08" yz="8.97326e-09"/>
    <xacro:fork_ends r="12" first="-11 -2" second="39 50"/>
    <xacro:slab xs="-62 0" ys="-12 12" zs="-11 -2"/>
    <xacro:slab xs="-62 0" ys="-12 12" zs="39 50"/>
    <xacro:strut start="-60 0 -6.5" end="-92 0 0" wide="24" high="9"/>
    <xacro:strut start="-60 0 44.5" end="-92 0 37" wide="24" high="11"/>
    <xacro:slab xs="-128 -90" ys="-12 12" zs="-5 4"/>
    <xacro:slab xs="-128 -90" ys="-12 12" zs="33 42"/>
    <xacro:slab xs="-130 -125" ys="-12 12" zs="-5 42"/>
    <xacro:strut start="-28 0 -5" end="-62 0 11" wide="23.6" high="9"/>
    <xacro:strut start="-28 0 43" end="-62 0 26" wide="23.6" high="9"/>
    <xacro:slab xs="-76 -52" ys="-11.8 11.8" zs="-3 41"/>
    <xacro:slab xs="-125 -100" ys="-38 7" zs="1 36" paint="dark"/>
    <xacro:box role="collision" at="-0.058 0 0.0185" size="0.14 0.024 0.059"/>
    <xacro:box role="collision" at="-0.1125 -0.0251 0.018" size="0.025 0.0262 0.038"/>
  </link>

  <xacro:joint name="elbow_flex" parent="upper_arm_link" child="lower_arm_link" at="-0.11257 -0.028 0" rpy="0 0 1.5708"
    lower="-1.69" upper="1.69" effort="10" speed="10"/>
  <link name="lower_arm_link">
    <xacro:mass kg="0.104" at="-0.0980701 0.00324376 0.0182831" xx="2.87438e-05" yy="0.000159844" zz="0.00014529" xy="7.41152e-06" xz="1.26409e-06" yz="-4.90188e-08"/>
    <xacro:fork_ends r="12" first="-10 -2" second="39 49"/>
    <xacro:slab xs="-48 0" ys="-12 12" zs="-10 -2"/>
    <xacro:slab xs="-48 0" ys="-12 12" zs="39 49"/>
    <xacro:strut start="-46 0 -6" end="-62 0 0" wide="24" high="8"/>
    <xacro:strut start="-46 0 44" end="-62 0 38" wide="24" high="10"/>
    <xacro:slab xs="-92 -60" ys="-12 12" zs="-4 7"/>
    <xacro:slab xs="-92 -60" ys="-12 12" zs="31 43"/>
    <xacro:strut start="-22 0 -5" end="-55 0 12" wide="23.6" high="8"/>
    <xacro:strut start="-22 0 43" end="-55 0 26" wide="23.6" high="8"/>
    <xacro:slab xs="-67 -49" ys="-11.8 11.8" zs="-2 40"/>
    <xacro:slab xs="-119 -91" ys="-12 21" zs="-8 46"/>
    <xacro:slab xs="-145 -119" ys="-7.2 17.6" zs="0 37" paint="dark"/>
    <xacro:diamond at="-110 4.5 4" along="y" l="33.6"/>
    <xacro:diamond at="-110 4.5 19" along="y" l="33.6"/>
    <xacro:diamond at="-110 4.5 34" along="y" l="33.6"/>
    <xacro:diamond at="-100 4.5 4" along="y" l="33.6"/>
    <xacro:diamond at="-100 4.5 19" along="y" l="33.6"/>
    <xacro:diamond at="-100 4.5 34" along="y" l="33.6"/>
    <xacro:box role="collision" at="-0.039 0 0.0185" size="0.102 0.024 0.059"/>
    <xacro:box role="collision" at="-0.11755 0.0045 0.0185" size="0.0551 0.033 0.057"/>
  </link>

  <xacro:joint name="wrist_flex" parent="lower_arm_link" child="wrist_link" at="-0.1349 0.0052 0" rpy="0 0 -1.5708"
    lower="-1.65806" upper="1.65806" effort="10" speed="10"/>
  <link name="wrist_link">
    <xacro:mass kg="0.079" at="-0.000103312 -0.0386143 0.0281156" xx="3.68263e-05" yy="2.5391e-05" zz="2.1e-05" xy="1.7893e-08" xz="-5.28128e-08" yz="3.6412e-06"/>
    <xacro:fork_ends r="12" first="-9 -1" second="39 47"/>
    <xacro:slab xs="-12 12" ys="-24 0" zs="-9 -1"/>
    <xacro:slab xs="-12 12" ys="-24 0" zs="39 47"/>
    <xacro:slab xs="-16 16" ys="-36 -20" zs="-9 53"/>
    <xacro:slab xs="-16 16" ys="-59 -36" zs="16 53"/>
    <xacro:strut start="0 -32 0" end="0 -51 21" wide="31.6" high="16"/>
    <xacro:slab xs="-12.4 12.4" ys="-61 -23" zs="9 53.3" paint="dark"/>
    <xacro:strut start="0 -52 36" end="0 -44 46" wide="32.6" high="4" paint="dark"/>
    <xacro:strut start="0 -41 36" end="0 -33 46" wide="32.6" high="4" paint="dark"/>
    <xacro:box role="collision" at="0 -0.025 0.021" size="0.032 0.074 0.064"/>
  </link>

  <xacro:joint name="wrist_roll" parent="wrist_link" child="gripper_link" at="0 -0.0611 0.0181" rpy="1.5708 0.0486795 3.14159"
    lower="-2.74385" upper="2.84121" effort="10" speed="10"/>
  <link name="gripper_link">
    <xacro:mass kg="0.087" at="0.000213627 0.000245138 -0.025187" xx="2.75087e-05" yy="4.33657e-05" zz="3.45059e-05" xy="-3.35241e-07" xz="-5.7352e-06" yz="-5.17847e-08"/>
    <xacro:drum at="0 0 -0.003" along="${z}" r="0.012" l="0.006"/>
    <xacro:slab xs="-30 30" ys="-21 21" zs="-11 -6"/>
    <xacro:slab xs="-15 30" ys="-17.5 18" zs="-36 -11" paint="dark"/>
    <xacro:slab xs="-32 -4" ys="-21 21" zs="-37 -11"/>
    <!-- A finger is four bars that run together. -->
    <xacro:box at="-0.0157 -0.003 -0.0695" size="0.008 0.0125 0.0697" rpy="0.086 -0.110 0"/>
    <xacro:box at="-0.0157 0.003 -0.0695" size="0.008 0.0125 0.0697" rpy="-0.086 -0.110 0"/>
    <xacro:box at="-0.01945 -0.003 -0.0695" size="0.008 0.0125 0.0709" rpy="0.085 -0.215 0"/>
    <xacro:box at="-0.01945 0.003 -0.0695" size="0.008 0.0125 0.0709" rpy="-0.085 -0.215 0"/>
    <xacro:slab xs="-11 -7.9" ys="-5 5" zs="-103 -82"/>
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
    <xacro:fork_ends r="9" first="-5 0" second="38 43"/>
    <xacro:slab xs="-9 9" ys="-18 0" zs="-5 0"/>
    <xacro:slab xs="-9 9" ys="-18 0" zs="38 43"/>
    <xacro:slab xs="-9 9" ys="-25 -17" zs="-5 43"/>
    <xacro:strut start="-3.5 -23 13.5" end="-8.3 -82 19" wide="8" high="12"/>
    <xacro:strut start="-3.5 -23 24.5" end="-8.3 -82 19" wide="8" high="12"/>
    <xacro:strut start="3.5 -23 13.5" end="-8.3 -82 19" wide="8" high="12"/>
    <xacro:strut start="3.5 -23 24.5" end="-8.3 -82 19" wide="8" high="12"/>
    <xacro:slab xs="-12.3 -8" ys="-81 -60" zs="14 24"/>
    <xacro:box role="collision" at="0 -0.0085 0.019" size="0.018 0.035 0.05"/>
    <xacro:box role="collision" at="-0.00265 -0.054 0.019" size="0.0193 0.056 0.022"/>
  </link>

  <link name="tool"/>
  <xacro:weld parent="gripper_frame_link" child="tool"/>
</robot>
