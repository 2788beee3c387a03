# Times that no road would have, to try a bench's wiring in minutes.
name: Brisk
groups:
  - {name: "01", min_green: 0.8, min_yellow: 0.3, max_yellow: 1.0, min_red: 0.3}
  - {name: "02", min_green: 0.8, min_yellow: 0.3, max_yellow: 1.0, min_red: 0.3}
detectors:
  - {name: "011", group: "01"}
clearance:
  - {from: "01", to: "02", seconds: 0.4, guaranteed: 0.2}
  - {from: "02", to: "01", seconds: 0.3, guaranteed: 0.1}
