document: DVI35 protocol type A
requirements:
  - {id: DVIA-ID1-1, clause: "ID1", level: must, text: "Status bit 2 makes the junction blink yellow, and clearing it ends that."}
  - {id: DVIA-ID1-2, clause: "ID1", level: must, text: "With status bit 0 clear, the junction is off."}
  - {id: DVIA-ID1-3, clause: "ID1", level: must, text: "Status bit 1 puts the central system in control of a green wave, which the controller reports in bit 5."}
  - {id: DVIA-ID1-4, clause: "ID1", level: should, text: "In a green wave the controller waits for a pulse, reports that in bit 3, and goes on at impulse bit 0."}
  - {id: DVIA-ID1-5, clause: "ID1", level: should, text: "Plans 17 to 32 are asked for by their number, and reported with bit 7 of the status."}
  - id: DVIA-ID1-6
    clause: "ID1"
    level: must
    text: Status bit 7 resets the controller.
    untestable: The document does not say what is reset, or how that shows.
  - id: DVIA-ID1-7
    clause: "ID1"
    level: must
    text: Impulse bit 2 synchronises a secondary junction.
    untestable: The status of type A has no second junction.
  - {id: DVIA-ID5-1, clause: "ID5", level: must, text: "The 16 gap times that ID5 sends for a detector come back in ID15, which request bit 4 brings."}
  - {id: DVIA-ID6-1, clause: "ID6", level: must, text: "ID6 sets the interval over which the controller counts, and each interval gives a stamped record."}
  - {id: DVIA-ID6-2, clause: "ID6", level: should, text: "The controller does not count over less than 10 s, also when told to."}
  - {id: DVIA-ID6-3, clause: "ID6", level: should, text: "The controller keeps about 1,200 records, and drops the oldest."}
  - {id: DVIA-ID10-1, clause: "ID10", level: must, text: "Bits 0 to 3 of a detector's occupancy are the tenths of the last second that it was occupied."}
  - {id: DVIA-ID10-2, clause: "ID10", level: must, text: "Bit 7 of a detector's occupancy shows a fault."}
  - id: DVIA-ID10-3
    clause: "ID10"
    level: must
    text: Bits 2 and 6 of the status show police control and laboratory mode.
    untestable: Type A has no command for either, and no rig action works the cabinet's switches.
  - {id: DVIA-ID10-4, clause: "ID10", level: should, text: "Bit 4 of the status is clear while the junction blinks. The document names both states, and no values."}
  - {id: DVIA-ID11-1, clause: "ID11", level: should, text: "The journal holds about the last 200 events."}
  - {id: DVIA-ID16-1, clause: "ID16", level: must, text: "A detector that was faulty in an interval has count 255 or occupancy 101."}
  - id: DVIA-ID16-2
    clause: "ID16"
    level: must
    text: An overrun in an interval gives occupancy 102.
    untestable: The document does not say what overruns.
