document: DVI35 protocol, types A and B
requirements:
  - {id: DVI-link-1, document: &iec IEC 60870-5-2, clause: "start-up", level: must, text: "The controller gives the status of the link when asked, and acknowledges its reset."}
  - {id: DVI-link-2, clause: "frame", level: must, text: "A long frame has its length twice, counted from the control byte to the last of the data, and ends with their sum and 0x16."}
  - {id: DVI-link-3, clause: "frame", level: must, text: "The controller answers to its own address only, and puts that address in its replies."}
  - {id: DVI-link-4, document: *iec, clause: "FT1.2", level: must, text: "A frame with a wrong checksum, or two lengths that differ, is not answered, and later sound ones are."}
  - {id: DVI-link-5, clause: "frame", level: should, text: "The controller finds frames after noise, and on a network also if they arrive in pieces."}
  - {id: DVI-link-6, document: *iec, clause: "frame count bit", level: should, text: "A request that repeats a valid frame count bit gets the reply of the one before. The DVI35 examples do not use the bit."}
  - {id: DVI-link-7, clause: "frame", level: should, text: "The controller sends one reply to a request, and nothing else."}
  - {id: DVI-link-8, document: *iec, clause: "request and respond", level: must, text: "A poll gets data or word that there is none, and a message gets an acknowledgement."}
  - {id: DVI-ID1-1, clause: "ID1", level: must, text: "Led by a central system, the controller runs the plan in byte 11, and reports it."}
  - id: DVI-ID1-2
    clause: "ID1"
    level: must
    text: A bit of the status byte switches the illuminated signs on.
    untestable: No message reports the signs.
  - {id: DVI-ID4-1, clause: "ID4", level: must, text: "The parameters that ID4 sends for a block of a plan come back in ID14, and no others change."}
  - {id: DVI-ID5-1, clause: "ID5", level: must, text: "Detector number 254 clears the journal."}
  - {id: DVI-ID5-2, clause: "ID5", level: must, text: "Detector number 255 sets the clock: hour, minute, second, day, month, year and day of the week."}
  - {id: DVI-ID5-3, clause: "ID5", level: must, text: "Detector number 252 clears the counts."}
  - {id: DVI-ID10-1, clause: "ID10", level: must, text: "The status has the id and the length of its table."}
  - {id: DVI-ID10-2, clause: "ID10", level: must, text: "A signal is four bits: off, red, yellow, both of those or green; with the highest bit set it flashes."}
  - {id: DVI-ID10-3, clause: "ID10", level: must, text: "The status gives the running second of the cycle."}
  - {id: DVI-ID10-4, clause: "ID10", level: must, text: "Each of 22 detectors has a bit for presence, with detector 1 in bit 0."}
  - {id: DVI-ID10-5, clause: "ID10", level: must, text: "Bit 1 of the status byte shows a lamp failure."}
  - id: DVI-ID10-6
    clause: "ID10"
    level: must
    text: Bit 0 of the status byte shows a failure.
    untestable: The documents do not say which failures count.
  - {id: DVI-ID11-1, clause: "ID11", level: must, text: "Request bit 0 brings the journal, an entry to a message of length 27, each with a real date and time."}
  - id: DVI-ID11-2
    clause: "ID11"
    level: must
    text: An entry has the type of its event, and ten parameters that are 0 where unused.
    untestable: The documents do not list the types or their parameters.
  - {id: DVI-ID14-1, clause: "ID14", level: must, text: "Request bit 1 brings a plan's 250 parameters, in five messages of 50 and two reserved bytes."}
  - {id: DVI-ID14-2, document: "Inbar, LISA and JNet plan parameters", clause: "tables", level: should, text: "The running plan makes sense: each minimum is within its maximum, sets are 1 to 4, and mandatory parameters are given."}
  - {id: DVI-ID16-1, clause: "ID16", level: must, text: "Request bit 7 brings the counts of 22 detectors, in three messages of at most ten; for type B ten, ten and two."}
  - {id: DVI-ID16-2, clause: "ID16", level: must, text: "Occupancy is 0 to 100 per cent; type A also has 101 and 102 for faults."}
  - {id: DVI-ID16-3, clause: "ID16", level: must, text: "The count is the number of vehicles that crossed the detector."}
