@needs:commands
Feature: Commands
  A reply may stand between the messages of a stream on the same link.

  @VLOG-4.4.7-1 @read-only
  Scenario: VLOGVER gives the version
    When the command "VLOGVER" is given
    Then the reply is "VLOG versie" and a version

  @VLOG-4.4.5-1 @read-only
  Scenario: VLOGHELP lists the commands
    When the command "VLOGHELP" is given
    Then the reply mentions "VLOGASCII"
    And the reply mentions "VLOGBIN"
    And the reply mentions "VLOGCLEAR"

  @VLOG-4.4.6-1 @read-only
  Scenario: VLOGSTAT gives a status
    When the command "VLOGSTAT" is given
    Then the reply is some text

  @VLOG-4.4.7-2 @read-only
  Scenario: Commands may be written in full
    When the command "VLOGVERSION" is given
    Then the reply is "VLOG versie" and a version
    When the command "VLOGSTATUS" is given
    Then the reply is some text

  @VLOG-4.4.3-2 @read-only
  Scenario: VLOGCFG gives the configuration
    When the command "VLOGCFG" is given
    Then the reply starts with a header and ends with the line "**** EINDE VLOGCFG ****"
    And between them is a configuration
    And the header has the version that VLOGVER gives

  @VLOG-2.3-3 @read-only
  Scenario: The log and VLOGVER agree on the version
    Given the controller's log
    Then the log states the version that VLOGVER gives

  @VLOG-4.4.1-1 @read-only
  Scenario: VLOGASCII dumps the buffer as text
    Given the buffer has had time to fill
    When the command "VLOGASCII" is given
    Then the reply starts with a header and ends with the line "**** EINDE VLOGASCII ****"
    And between them are messages in ASCII
    And the header has the version that VLOGVER gives

  @VLOG-4.4.2-1 @read-only
  Scenario: VLOGBIN dumps the buffer in binary
    Given the buffer has had time to fill
    When the command "VLOGBIN" is given
    Then the reply starts with a header and ends with the line "**** EINDE VLOGBIN ****"
    And between them are messages in binary
    And the header has the version that VLOGVER gives

  @VLOG-4.4.2-2 @read-only
  Scenario: Both dumps give the same messages
    Given the buffer holds messages
    Then a binary dump has the newest of them too

  @VLOG-4.4.4-1 @VLOG-4.4.4-2 @disruptive
  Scenario: VLOGCLEAR empties the buffer
    Given the buffer holds messages
    When the command "VLOGCLEAR" is given
    Then the buffer is confirmed to be cleared with the line "buffer gewist"
    And a dump no longer has those messages
