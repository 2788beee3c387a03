@needs:files @read-only
Feature: Files
  The files are fetched by FTP, as the user traffinfo.

  Background:
    Given the controller has finished a data file

  @VLOG-B2.3-1
  Scenario: The account can fetch both kinds of file
    Then the newest data file can be fetched
    And the newest configuration file can be fetched

  @VLOG-B2.1-1
  Scenario: Files are named by id, date and time
    Then every file is named as "K057_20260310_094500.vlg" is

  @VLOG-B2.1-3
  Scenario: A name agrees with what is in the file
    Then the newest data file has the id and the time of its name

  @VLOG-B2.1-2
  Scenario: A file that shows is complete
    Then the newest data file is the same a cycle later

  @VLOG-B2.2-1
  Scenario: The configuration file is what VLOGCFG gives
    Then the newest configuration file is a whole configuration

  @VLOG-B2.4-1
  Scenario: A data file holds only messages
    Then the newest data file holds messages that keep the rules of the log
