# A T-junction: a main road (02, 08), a side road (05) and a footway across the main road (32).
# The applications in testdata/applications are written for it.
name: Tee
groups:
  - {name: "02", min_green: 4.0, min_yellow: 3.0, max_yellow: 6.0, min_red: 2.0}
  - {name: "05", min_green: 4.0, min_yellow: 3.0, max_yellow: 6.0, min_red: 2.0}
  - {name: "08", min_green: 4.0, min_yellow: 3.0, max_yellow: 6.0, min_red: 2.0}
  - {name: "32", kind: pedestrian, min_green: 6.0, min_yellow: 3.0, max_yellow: 4.0, min_red: 2.0}
detectors:
  - {name: "021", group: "02"}
  - {name: "051", group: "05"}
  - {name: "081", group: "08"}
  - {name: "321", group: "32", kind: button}
clearance:
  - {from: "02", to: "05", seconds: 2.0, guaranteed: 1.0}
  - {from: "05", to: "02", seconds: 1.5, guaranteed: 1.0}
  - {from: "08", to: "05", seconds: 2.5, guaranteed: 1.5}
  - {from: "05", to: "08", seconds: 0.5}
  - {from: "02", to: "32", seconds: 0.0}
  - {from: "32", to: "02", seconds: 7.0, guaranteed: 6.0}
  - {from: "08", to: "32", seconds: 4.0, guaranteed: 3.0}
  - {from: "32", to: "08", seconds: 4.5, guaranteed: 3.5}
