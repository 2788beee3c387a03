Feature: Buffers and uploads
  These scenarios use a buffer that the sign has empty, and empty it again.

  @MEP-4-9 @writes
  Scenario: A field that is longer than a frame is read to its end
    Given a buffer that holds 9000 bytes
    Then following M gives the whole buffer

  @MEP-4-12 @MEP-7-2 @writes
  Scenario: An upload in pieces is put together
    Given an empty buffer
    When 900 bytes are uploaded with SET, 250 at a time
    Then the buffer holds the upload

  @MEP-7-2 @writes
  Scenario: A shorter upload leaves nothing of the old content
    Given a buffer that holds 300 bytes
    When 100 bytes are uploaded with SET, 100 at a time
    Then the buffer holds the upload

  @MEP-7-1 @writes
  Scenario: A half-sent upload does not replace good data
    Given a buffer that holds 300 bytes
    When an upload is broken off after 200 bytes
    And a new upload is begun with a nice-start
    Then the buffer holds its old content

  @MEP-7-3 @writes
  Scenario: A nice-start discards a half-sent upload
    Given a buffer that holds 50 bytes
    When an upload is broken off after 200 bytes
    And 100 bytes are uploaded with SET, 100 at a time
    Then the buffer holds the upload

  @MEP-7-4 @writes
  Scenario: A nice-end for bytes that never came is refused
    Given a buffer that holds 50 bytes
    When an upload is broken off after 200 bytes
    And a nice-end claims 300 bytes
    Then it gets an error
    And the buffer holds its old content

  @MEP-9-4 @writes
  Scenario: FIRSTAVAILABLE follows the buffers in use
    Given an empty buffer
    Then FIRSTAVAILABLE names the first empty buffer
    When 20 bytes are uploaded with SET, 20 at a time
    Then FIRSTAVAILABLE names the first empty buffer

  @MEP-9-5 @writes
  Scenario: LEVEL changes with a buffer
    Given a buffer that holds 20 bytes
    And the LEVEL of its type is noted
    When 30 bytes are uploaded with SET, 30 at a time
    Then the LEVEL has changed

  @MEP-9-6 @disruptive
  Scenario: Deleting LEVEL empties all buffers of a type
    Given a type with no buffer in use, whose first two are then filled
    When the LEVEL of that type is deleted
    Then no buffer of that type is in use
