@disruptive
Feature: Restarts and firmware

  @needs:text
  Rule: What shows after a reset

    Background:
      Given the sign has the field "RESET"
      And the sign has the field "REMEMBER_LAST_PUBLICATION"
      And the sign has the field "PUBLICATION_STATUS"
      And the sign has the field "VIS_EXTENSIBLE"

    @MEP-9-11
    Scenario: The last publication is remembered
      When the field "REMEMBER_LAST_PUBLICATION" is set to "1"
      And the page "TEST" is published
      And the sign is reset
      Then the publication status is 0
      And the sign shows that, if anyone is there to look

    @MEP-9-12
    Scenario: The last publication is forgotten
      When the field "REMEMBER_LAST_PUBLICATION" is set to "0"
      And the page "TEST" is published
      And the sign is reset
      Then the publication status is 1

  @MEP-9-14
  Scenario: The sign switches itself off
    Given the sign has the field "SWITCH_OFF"
    And the rig can switch the sign on again
    When the sign is told to switch off
    Then it no longer answers

  Rule: Firmware, with the image that the setting "firmware" names

    Background:
      Given the sign has the field "FIRMWARE_UPGRADE_BUFFER"

    @MEP-10-1
    Scenario: An upgrade is answered before the sign restarts
      Given the sign has the field "APPLY_FIRMWARE_AND_RESET"
      When the firmware image is written
      And it is applied by writing "01 02 03" to APPLY_FIRMWARE_AND_RESET
      Then the sign comes back
      And it has restarted, if its count of received bytes can tell

    @MEP-10-2
    Scenario: A nice-end applies the firmware
      When the firmware image is written
      And it is applied by a nice-end
      Then the sign comes back
      And it has restarted, if its count of received bytes can tell
