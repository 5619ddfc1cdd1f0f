problem_format_version: 2025-09
name: Dialogue
uuid: 0b0f2c52-52a4-4f0e-9d5c-6a3f1c1f7a02
type: interactive
limits:
  time_limit: 10
