//! Tests that drive the built program as a user does. They are one binary because each one links all of Bevy.

#![cfg(feature = "sim")]

mod support;

mod allocation;
mod any_scene;
mod cameras;
mod claims;
mod commands;
mod contact;
mod control;
mod control_lessons;
mod defaults_typed;
mod desk;
mod encodings;
mod every_key;
mod figures;
mod formula;
mod grading;
mod imports;
mod later_laws;
mod learning;
mod manual;
mod marks;
mod metrics;
mod network;
mod other_arms;
mod own_law;
mod pairs;
mod people;
mod pinocchio;
mod race_lessons;
mod reality;
mod reality_lessons;
mod reality_logs;
mod results;
mod serve;
mod servo;
mod servo_logs;
mod stuck;
mod sweep;
mod teacher;
mod textbook;
mod twins;
mod writing;
