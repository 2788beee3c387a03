document: The junction file
requirements:
  - {id: SIG-1, clause: "conflicts", level: must, text: "No group is reported green while a conflicting one is green, or yellow where a clearance time parts them."}
  - {id: SIG-2, clause: "groups", level: must, text: "The reported colours of a group follow each other in order, with none left out."}
  - {id: SIG-3, clause: "groups", level: must, text: "Reported green, yellow and red last their guaranteed times, and yellow no longer than its maximum."}
  - {id: SIG-4, clause: "conflicts", level: must, text: "A reported green waits for the clearance or intergreen time of every conflicting group."}
  - {id: SIG-5, clause: "groups and conflicts", level: must, text: "The lamps themselves keep to the order, the times and the conflicts."}
  - {id: SIG-6, clause: "groups", level: must, text: "The controller reports what the lamps show."}
