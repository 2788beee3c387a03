# The set-up of appendix 13 of the MUTC statement of work. What that leaves out is made up:
# the layouts of intersections 1 to 3, the special date, and that C-C holds nothing.
version: 1
intersections:
  - id: 1
    layouts: &plain
      usual: {00:00-06:00: 1, 06:00-00:00: 2}
      holiday: {00:00-00:00: 3}
    week: {sunday-saturday: usual}
    dates: {2030-10-08: holiday}
  - {id: 2, layouts: *plain, week: {sunday-saturday: usual}}
  - {id: 3, layouts: *plain, week: {sunday-saturday: usual}}
  - id: 4
    layouts:
      1: {00:00-05:00: 5, 05:00-11:30: adaptive, 11:30-16:00: 4, 16:00-19:30: 22, 19:30-22:00: adaptive, 22:00-00:00: 8}
      2: {00:00-06:00: 5, 06:00-12:00: adaptive, 12:00-15:30: 22, 15:30-00:00: 8}
      3: {00:00-07:00: 5, 07:00-18:00: 4, 18:00-00:00: 22}
    week: {sunday-thursday: 1, friday: 2, saturday: 3}
    dates: {2030-10-08: 3}

sub-networks:
  - name: A
    intersections: [1, 2, 3]
    boards:
      Morning: {1: 12, 2: 14, 3: 16}
      Evening: {1: 5, 2: 5, 3: 10}
      Evacuating: {1: 14, 2: 13, 3: 18}
    week:
      sunday: {00:00-05:00: Morning, 05:00-11:30: adaptive, 11:30-16:00: Morning, 16:00-19:30: Evacuating, 19:30-00:00: Evening}
      monday: {00:00-05:00: Morning, 05:00-16:00: adaptive, 16:00-19:30: Evacuating, 19:30-22:00: Evening, 22:00-00:00: adaptive}
      tuesday: {00:00-05:00: Morning, 05:00-16:00: adaptive, 16:00-19:30: Evacuating, 19:30-00:00: Evening}
      wednesday: {00:00-05:00: Morning, 05:00-11:30: adaptive, 11:30-16:00: Evacuating, 16:00-00:00: Evening}
      thursday: {00:00-05:00: Morning, 05:00-11:30: adaptive, 11:30-00:00: Evening}
      friday: {00:00-12:00: Morning, 12:00-00:00: Evening}
      saturday: {07:00-18:00: Morning, 18:00-00:00: Evening}
  - {name: B, intersections: [4]}

configurations:
  - name: C-A
    sub-networks: [A]
    boards:
      C_Morning: {A: Morning}
      C_Evening: {A: Evening}
      C_Evacuating: {A: Evacuating}
    week:
      sunday: {00:00-05:00: C_Morning, 05:00-11:30: C_Evacuating, 11:30-16:00: C_Morning, 16:00-19:30: adaptive, 19:30-22:00: C_Evening, 22:00-00:00: adaptive}
      monday: {00:00-05:00: C_Morning, 05:00-00:00: adaptive}
      tuesday: {00:00-05:00: C_Morning, 05:00-19:30: adaptive}
      friday: {00:00-06:00: adaptive, 06:00-12:00: C_Morning, 12:00-00:00: C_Evening}
      saturday: {00:00-07:00: adaptive, 07:00-18:00: C_Morning, 18:00-00:00: C_Evening}
  - {name: C-B, sub-networks: [B]}
  - {name: C-C}

activation:
  week:
    sunday: {00:00-00:00: [C-A, C-B]}
    monday: {00:00-05:00: [C-A, C-B], 05:00-16:00: C-C}
    tuesday: {00:00-00:00: [C-A, C-B]}
    wednesday-thursday: {00:00-00:00: C-C}
    friday: {00:00-12:00: C-C, 12:00-16:00: [C-A, C-B], 16:00-00:00: C-C}
    saturday: {00:00-18:00: [C-A, C-B], 18:00-00:00: C-C}
