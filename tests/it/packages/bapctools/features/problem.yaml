problem_format_version: 2025-09
name: Features
uuid: 0b0f2c52-52a4-4f0e-9d5c-6a3f1c1f7a01
limits:
  time_limit: 10
constants:
  most: 77
