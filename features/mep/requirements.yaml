document: Modular-Extensible Protocol MEP200802, version 0.15
requirements:
  - {id: MEP-1-1, clause: "1", level: must, text: "A reply is DLEN, TRANS, a command and the data, with the high byte of each number first and DLEN the length of the data before escaping."}
  - {id: MEP-1-2, clause: "1", level: must, text: "A reply carries the transaction id of its request, also if that is zero."}
  - {id: MEP-1-3, clause: "1", level: must, text: "A request with 8183 bytes of data is taken, even if each of them has to be escaped."}
  - {id: MEP-1-4, clause: "1", level: must, text: "A reply has at most 8183 bytes of data."}
  - {id: MEP-1-5, clause: "1", level: must, text: "A sign does not answer a frame with another sign's address."}
  - {id: MEP-1-6, clause: "1", level: should, text: "A broadcast gets no answer."}
  - {id: MEP-1-7, clause: "1", level: must, text: "A sign carries out a broadcast."}
  - {id: MEP-1-8, clause: "1", level: should, text: "A reply carries the sign's own address."}
  - {id: MEP-1-9, clause: "1", level: should, text: "A sign sends one reply to a request, and nothing else."}
  - {id: MEP-1-10, clause: "1", level: should, text: "A request that arrives in pieces is put together."}
  - {id: MEP-2-1, clause: "2", level: must, text: "Under UoPTB a reply starts with STX and ends with ETX."}
  - {id: MEP-2-2, clause: "2", level: must, text: "Between those, a reply has STX, ETX and DLE escaped wherever they occur, in the CRC too."}
  - {id: MEP-2-3, clause: "2", level: must, text: "A sign undoes the escaping of a request."}
  - {id: MEP-2-4, clause: "2", level: must, text: "A reply has the CCITT CRC of its address, header and data."}
  - {id: MEP-2-5, clause: "2", level: must, text: "A request with a wrong CRC is not carried out."}
  - {id: MEP-2-6, clause: "2", level: should, text: "After noise or an unfinished frame, the next STX starts a new frame."}
  - {id: MEP-4-1, clause: "4", level: must, text: "SET, GET and DEL are answered with a DAT: a status byte, then code, offset, flags, length and data for each field."}
  - {id: MEP-4-2, clause: "4", level: must, text: "A request may name several fields, and the reply reports on each."}
  - {id: MEP-4-3, clause: "4", level: must, text: "An answer repeats the offset of its request, and has offset zero for a DEL."}
  - {id: MEP-4-4, clause: "4", level: must, text: "A field that the sign does not know gets an error, and the other fields of the request are still dealt with."}
  - {id: MEP-4-5, clause: "4", level: should, text: "That error is 1, no such code."}
  - {id: MEP-4-6, clause: "4", level: should, text: "P is set when the only errors in a reply are for fields that the sign does not know."}
  - {id: MEP-4-7, clause: "4", level: must, text: "P is set when a field that the sign knows has an error, and clear when no field has one."}
  - {id: MEP-4-8, clause: "4", level: must, text: "F is set when fields were left out because the reply was full, and only then."}
  - {id: MEP-4-9, clause: "4", level: must, text: "M is set when a field has more data than the reply gives, so that a long field can be read to its end."}
  - {id: MEP-4-10, clause: "4", level: must, text: "GET returns a field from the offset that was asked for."}
  - {id: MEP-4-11, clause: "4", level: should, text: "An offset past the end of a field gets error 2."}
  - {id: MEP-4-12, clause: "4", level: must, text: "SET stores its data in the field, from the offset that it gives."}
  - {id: MEP-4-13, clause: "4", level: must, text: "DEL leaves a field with length zero."}
  - {id: MEP-4-14, clause: "4", level: must, text: "The answer to a DEL, or to a SET without output, has no data and no M."}
  - {id: MEP-4-15, clause: "4", level: must, text: "Reading STATUS returns a set of other fields."}
  - {id: MEP-4-16, clause: "4", level: must, text: "SETZ stores what its gzip data holds, at offsets that count uncompressed bytes."}
  - {id: MEP-4-17, clause: "4", level: must, text: "GETZ is answered with a DATZ whose data is gzip, at offsets that count uncompressed bytes."}
  - {id: MEP-4-18, clause: "4", level: should, text: "A SETZ whose data is not gzip gets an error."}
  - {id: MEP-4-19, clause: "4", level: should, text: "The status of a reply has no error code when every field was dealt with."}
  - {id: MEP-7-1, clause: "7", level: must, text: "A field with nice-end keeps its stored content until the nice-end comes."}
  - {id: MEP-7-2, clause: "7", level: must, text: "The nice-end makes the upload, and nothing else, the content of the field."}
  - {id: MEP-7-3, clause: "7", level: must, text: "A nice-start discards an unfinished upload."}
  - {id: MEP-7-4, clause: "7", level: should, text: "A nice-end that claims more bytes than were sent is refused, and the old content stays."}
  - {id: MEP-7-5, clause: "7", level: should, text: "The temporary buffer is cleared once an upload is stored.",
     untestable: "It lies inside the sign, and no command reads it."}
  - {id: MEP-8-1, clause: "8", level: must, text: "A number, a BOOL or binary data of a fixed size has just that many bytes."}
  - {id: MEP-8-2, clause: "8", level: must, text: "A negative number is a sign bit and a magnitude."}
  - {id: MEP-8-3, clause: "8", level: must, text: "A STRING is UTF-8, and a USTRING UTF-16."}
  - {id: MEP-8-4, clause: "8", level: must, text: "Any BOOL other than zero is true."}
  - {id: MEP-9-1, clause: "9", level: must, text: "A read-only field cannot be written."}
  - {id: MEP-9-2, clause: "9", level: must, text: "A write-only field cannot be read."}
  - {id: MEP-9-3, clause: "9", level: must, text: "A string is never longer than the table of fields allows."}
  - {id: MEP-9-4, clause: "9", level: must, text: "FIRSTAVAILABLE gives the code of the first empty buffer of its type."}
  - {id: MEP-9-5, clause: "9", level: must, text: "LEVEL changes when a buffer of its type does."}
  - {id: MEP-9-6, clause: "9", level: must, text: "Deleting LEVEL empties every buffer of its type."}
  - {id: MEP-9-7, clause: "9", level: must, text: "CLOCK is the year since 2000, month, day, hour, minute and second, and can be set."}
  - {id: MEP-9-8, clause: "9", level: must, text: "A field with a list or range of values holds one of them."}
  - {id: MEP-9-9, clause: "9", level: must, text: "PUBLICATION_STATUS is 0 while a publication shows, and 3 once the sign was told to go blank."}
  - {id: MEP-9-10, clause: "9", level: should, text: "A sign that hears nothing for its display time-out goes blank, with status 2."}
  - {id: MEP-9-11, clause: "9", level: must, text: "With REMEMBER_LAST_PUBLICATION set, the last publication is back after a restart."}
  - {id: MEP-9-12, clause: "9", level: should, text: "Without it, RESET leaves the sign blank, with status 1."}
  - {id: MEP-9-13, clause: "9", level: must, text: "COMM_RX and COMM_TX count the bytes received and sent."}
  - {id: MEP-9-14, clause: "9", level: should, text: "After SWITCH_OFF the sign no longer answers."}
  - {id: MEP-9-15, clause: "9", level: must, text: "A traffic light's field holds its lamps in one byte, and which of them flash in the next."}
  - {id: MEP-9-16, clause: "9", level: should, text: "The MAC address is set in the factory and never again.",
     untestable: "Trying would change it for good, so no run ever writes it."}
  - {id: MEP-9-17, clause: "9", level: must, text: "A vendor's field is never defined anew, nor given another size or type.",
     untestable: "It binds vendors over the years. Fields declared in the setting `fields` are checked like all others."}
  - {id: MEP-9-18, clause: "9", level: must, text: "The sensor, door, power, tamper and fault fields tell the truth, and GPS positions are scaled by 60000.",
     untestable: "Most have no stated unit, or a meaning left to the device. Only their form is checked."}
  - {id: MEP-9-19, clause: "9", level: must, text: "The fields for the siren, power saving, control mode and the GPRS and GSM modems govern those.",
     untestable: "Changing them can cut the link to the sign, and their effect depends on equipment that the specification does not describe."}
  - {id: MEP-9-20, clause: "9", level: must, text: "The version and checksum fields of an attached device describe the firmware in its buffer.",
     untestable: "It would take an image for each attached device, and nothing says when it is applied."}
  - {id: MEP-10-1, clause: "10", level: must, text: "After an image was written, any write to APPLY_FIRMWARE_AND_RESET is answered, and the sign then restarts."}
  - {id: MEP-10-2, clause: "10", level: must, text: "A nice-end on the firmware buffer applies the image too."}
  - {id: MEP-10-3, clause: "10", level: must, text: "An upgrade that fails is also answered, with error 3.",
     untestable: "It would take a bad image, which may leave a faulty sign unable to start."}
  - {id: MEP-10-4, clause: "10", level: should, text: "VIS_ALPHA shows a page of drawing commands."}
  - {id: MEP-10-5, clause: "10", level: should, text: "VIS_GRAPH takes a picture of the module's length."}
  - {id: MEP-10-6, clause: "10", level: must, text: "VIS_EXTENSIBLE shows the pages of an element in turn, each for its duration."}
  - {id: MEP-10-7, clause: "10", level: must, text: "A publication without elements blanks the sign."}
  - {id: MEP-10-8, clause: "10", level: must, text: "An element without pages goes blank."}
  - {id: MEP-10-9, clause: "10", level: must, text: "A page of no duration is passed over."}
  - {id: MEP-10-10, clause: "10", level: must, text: "Bit 0 of a page's parameters makes the lamps flash."}
  - {id: MEP-10-11, clause: "10", level: must, text: "A page may be given by its code, and its length then means nothing."}
  - {id: MEP-10-12, clause: "10", level: must, text: "VIS_HTML_PAGES takes a count, then an index into buffer type 10 and a duration for each page, and returns 0."}
  - {id: MEP-10-13, clause: "10", level: must, text: "It returns 1 if a page does not exist."}
  - {id: MEP-10-14, clause: "10", level: must, text: "It returns 2 if a page cannot be shown.",
     untestable: "Nothing says which HTML a sign must refuse."}
  - {id: MEP-10-15, clause: "10", level: must, text: "HTML_DATA takes files as a name of 32 bytes, a length and the content, closed by a nice-end."}
  - {id: MEP-10-16, clause: "10", level: must, text: "A file replaces one of the same name, and deleting HTML_DATA erases all files.",
     untestable: "The field cannot be read, so the files can be neither seen nor put back."}
  - {id: MEP-10-17, clause: "10", level: must, text: "BROKEN_LEDS_MAP lists elements, each with an id, one of three map types, a length and a map of a size that fits the type."}
  - {id: MEP-10-18, clause: "10", level: must, text: "The map of a letter module runs from the top right letter and its right column, with the top row in the top bit and 0 for broken."}
  - {id: MEP-10-19, clause: "10", level: must, text: "The map of a graphical module runs from the top left board and its right column, with the top row in the top bit and 0 for broken."}
  - {id: MEP-10-20, clause: "10", level: must, text: "The map of an arrow module has a row each for yellow, green and red, which runs from board 4 to board 1."}
  - {id: MEP-10-21, clause: "10", level: should, text: "VIS_IMMEDIATE_ALPHAGRAPH, VIS_MIXED_ALPHAGRAPH and VIS_CODES_ALPHAGRAPH publish.",
     untestable: "The specification leaves them to be completed."}
  - {id: MEP-12-1, clause: "12", level: should, text: "Text is ISO 8859-1."}
  - {id: MEP-12-2, clause: "12", level: must, text: "The three marks for date and time show the sign's own clock."}
  - {id: MEP-12-3, clause: "12", level: must, text: "The command Q moves the cursor to a row and then a column, in hex."}
  - {id: MEP-12-4, clause: "12", level: must, text: "The command F sets the font and the spacing of letters and lines."}
  - {id: MEP-12-5, clause: "12", level: must, text: "The command SH makes text scroll."}
  - {id: MEP-12-6, clause: "12", level: must, text: "The command C sets the colour: red, green, blue, yellow or white."}
  - {id: MEP-12-7, clause: "12", level: must, text: "The command O turns compact letters on and off."}
  - {id: MEP-12-8, clause: "12", level: must, text: "The command A turns blinking on and off."}
  - {id: MEP-12-9, clause: "12", level: must, text: "Between two commands G, each pair of hex digits is a column of eight dots with the top one in the top bit."}
  - {id: MEP-13-1, clause: "13", level: should, text: "A picture of the wrong length is refused, and not shown."}
  - {id: MEP-13-2, clause: "13", level: must, text: "An empty buffer blanks a picture module."}
  - {id: MEP-13-3, clause: "13", level: must, text: "A picture is shown as its PIT file describes it.",
     untestable: "The PIT format is not public."}
