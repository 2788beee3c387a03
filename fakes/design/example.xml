<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up T-junction. Its distances and times are plausible, not calculated: never build it. -->
<junction junction-schema-version="1.0">
  <general>
    <project-name>שדרוג רמזורים בשדרות הדקל</project-name>
    <junction-number>4107</junction-number>
    <junction-name>שדרות הדקל / רחוב הרימון</junction-name>
    <design-version>2</design-version>
    <designer-details>משרד תכנון לדוגמה</designer-details>
    <customer-details>עירייה לדוגמה</customer-details>
    <authority-details>רשות התמרור המקומית</authority-details>
    <junction-location>הכניסה הדרומית לעיר</junction-location>
  </general>
  <revision-list>
    <revision version="1" date="2025-03-02" planner-name="צוות התכנון"/>
    <revision version="2" date="2025-09-14" planner-name="צוות התכנון">
      <modifications>נוספה תמונה לפנייה שמאלה</modifications>
    </revision>
  </revision-list>
  <approach-list>
    <approach name="מזרח"><description>שדרות הדקל ממזרח</description></approach>
    <approach name="מערב"><description>שדרות הדקל ממערב</description></approach>
    <approach name="דרום"><description>רחוב הרימון</description></approach>
  </approach-list>
  <base-move-list>
    <base-move name="vehicle">
      <active-signal>green</active-signal>
      <inactive-signal>red</inactive-signal>
      <activation-sequence duration="2" signal-type="red-yellow" considered-active="false"/>
      <deactivation-sequence duration="3" signal-type="yellow" considered-active="false"/>
    </base-move>
    <base-move name="vehicle-flashing-green">
      <active-signal>green</active-signal>
      <inactive-signal>red</inactive-signal>
      <activation-sequence duration="2" signal-type="red-yellow" considered-active="false"/>
      <deactivation-sequence duration="3" signal-type="flashing-green" considered-active="true"/>
      <deactivation-sequence duration="3" signal-type="yellow" considered-active="false"/>
    </base-move>
    <base-move name="pedestrian">
      <active-signal>green</active-signal>
      <inactive-signal>red</inactive-signal>
    </base-move>
    <base-move name="yellow-blinker">
      <active-signal>flashing-yellow</active-signal>
      <inactive-signal>blank</inactive-signal>
    </base-move>
  </base-move-list>
  <move-list>
    <move name="1" main-move="true" base-move-type-name="vehicle-flashing-green" min-duration="10" approach="מזרח" lane-count="2"/>
    <move name="2" main-move="true" base-move-type-name="vehicle-flashing-green" min-duration="10" approach="מערב" lane-count="2"/>
    <move name="3" base-move-type-name="vehicle" min-duration="6" approach="דרום" lane-count="1"/>
    <move name="4" base-move-type-name="vehicle" min-duration="5" approach="מזרח" lane-count="1"/>
    <move name="a" base-move-type-name="pedestrian" min-duration="6"/>
    <move name="b" base-move-type-name="pedestrian" min-duration="6"/>
    <move name="Bb" base-move-type-name="yellow-blinker" min-duration="0"/>
  </move-list>
  <evacuation-information calculation-formula="israel-mot-1981-v1">
    <pedestrian-information-list>
      <pedestrian-information move="a" speed="1.2"/>
      <pedestrian-information move="b" speed="1.2"/>
    </pedestrian-information-list>
    <vehicle-information-list>
      <vehicle-information move="1" turn="straight" fast-vehicle-entry-speed="60" slow-vehicle-exit-speed="25" fast-vehicle-exit-speed="60" vehicle-deceleration="3.5" vehicle-length="12"/>
      <vehicle-information move="2" turn="straight" fast-vehicle-entry-speed="60" slow-vehicle-exit-speed="25" fast-vehicle-exit-speed="60" vehicle-deceleration="3.5" vehicle-length="12"/>
      <vehicle-information move="3" turn="right" fast-vehicle-entry-speed="40" slow-vehicle-exit-speed="25" fast-vehicle-exit-speed="40"/>
      <vehicle-information move="4" turn="left" fast-vehicle-entry-speed="50" slow-vehicle-exit-speed="25" fast-vehicle-exit-speed="50"/>
    </vehicle-information-list>
    <pt-information-list>
      <pt-information move="1" turn="straight" service-accl="1" service-decl="1.2" emergency-accl="1.3" emergency-decl="2.8" vehicle-length="18"/>
    </pt-information-list>
    <calculation-data-list>
      <calculation-data move-in="3" turn-in="right" move-out="1" turn-out="straight" exit-distance="14" entry-distance="9" calculated-inter-green-time="4.3" result-inter-green-time="5"/>
      <calculation-data move-in="1" turn-in="straight" move-out="3" turn-out="right" exit-distance="17" entry-distance="8" calculated-inter-green-time="4.6" result-inter-green-time="5"/>
      <calculation-data move-in="3" turn-in="right" move-out="2" turn-out="straight" exit-distance="21" entry-distance="7" calculated-inter-green-time="5.2" result-inter-green-time="6"/>
      <calculation-data move-in="2" turn-in="straight" move-out="3" turn-out="right" exit-distance="13" entry-distance="11" calculated-inter-green-time="4.1" result-inter-green-time="5"/>
      <calculation-data move-in="4" turn-in="left" move-out="2" turn-out="straight" exit-distance="16" entry-distance="10" calculated-inter-green-time="4.4" result-inter-green-time="5"/>
      <calculation-data move-in="2" turn-in="straight" move-out="4" turn-out="left" exit-distance="19" entry-distance="12" calculated-inter-green-time="4.8" result-inter-green-time="5"/>
      <calculation-data move-in="4" turn-in="left" move-out="3" turn-out="right" exit-distance="14" entry-distance="10" calculated-inter-green-time="4.2" result-inter-green-time="5"/>
      <calculation-data move-in="3" turn-in="right" move-out="4" turn-out="left" exit-distance="15" entry-distance="8" calculated-inter-green-time="4.5" result-inter-green-time="5"/>
      <calculation-data move-in="a" turn-in="n/a" move-out="1" turn-out="straight" exit-distance="6" entry-distance="0" calculated-inter-green-time="4.1" result-inter-green-time="5"/>
      <calculation-data move-in="1" turn-in="straight" move-out="a" turn-out="n/a" exit-distance="10.5" entry-distance="2" calculated-inter-green-time="8.6" result-inter-green-time="9"/>
      <calculation-data move-in="a" turn-in="n/a" move-out="2" turn-out="straight" exit-distance="29" entry-distance="0" calculated-inter-green-time="6.3" result-inter-green-time="7"/>
      <calculation-data move-in="2" turn-in="straight" move-out="a" turn-out="n/a" exit-distance="10.5" entry-distance="25" calculated-inter-green-time="6.9" result-inter-green-time="7"/>
      <calculation-data move-in="a" turn-in="n/a" move-out="4" turn-out="left" exit-distance="6" entry-distance="0" calculated-inter-green-time="4.2" result-inter-green-time="5"/>
      <calculation-data move-in="4" turn-in="left" move-out="a" turn-out="n/a" exit-distance="10.5" entry-distance="2" calculated-inter-green-time="8.6" result-inter-green-time="9"/>
      <calculation-data move-in="b" turn-in="n/a" move-out="3" turn-out="right" exit-distance="6" entry-distance="0" calculated-inter-green-time="4.1" result-inter-green-time="5"/>
      <calculation-data move-in="3" turn-in="right" move-out="b" turn-out="n/a" exit-distance="8" entry-distance="2" calculated-inter-green-time="6.5" result-inter-green-time="7"/>
      <calculation-data move-in="b" turn-in="n/a" move-out="4" turn-out="left" exit-distance="24" entry-distance="0" calculated-inter-green-time="5.7" result-inter-green-time="6"/>
      <calculation-data move-in="4" turn-in="left" move-out="b" turn-out="n/a" exit-distance="8" entry-distance="20" calculated-inter-green-time="5.1" result-inter-green-time="6"/>
    </calculation-data-list>
  </evacuation-information>
  <traffic-volume-list>
    <traffic-volume>
      <program number="1" value="1150" move="1"/>
      <program number="2" value="820" move="1"/>
    </traffic-volume>
  </traffic-volume-list>
  <matrix>
    <element move-in="3" move-out="1" value="5"/>
    <element move-in="1" move-out="3" value="5"/>
    <element move-in="3" move-out="2" value="6"/>
    <element move-in="2" move-out="3" value="5"/>
    <element move-in="4" move-out="2" value="5"/>
    <element move-in="2" move-out="4" value="5"/>
    <element move-in="4" move-out="3" value="5"/>
    <element move-in="3" move-out="4" value="5"/>
    <element move-in="a" move-out="1" value="5"/>
    <element move-in="1" move-out="a" value="9"/>
    <element move-in="a" move-out="2" value="7"/>
    <element move-in="2" move-out="a" value="7"/>
    <element move-in="a" move-out="4" value="5"/>
    <element move-in="4" move-out="a" value="9"/>
    <element move-in="b" move-out="3" value="5"/>
    <element move-in="3" move-out="b" value="7"/>
    <element move-in="b" move-out="4" value="6"/>
    <element move-in="4" move-out="b" value="6"/>
  </matrix>
  <stage-list>
    <stage name="A" main-stage="true" power-on-stage="true" program-switch-stage="true">
      <min-duration>7</min-duration>
      <stage-move-list><move>1</move><move>2</move><move>b</move><move>Bb</move></stage-move-list>
    </stage>
    <stage name="B" main-stage="false">
      <min-duration>2</min-duration>
      <stage-move-list><move>1</move><move>4</move></stage-move-list>
    </stage>
    <stage name="C" main-stage="false">
      <min-duration>6</min-duration>
      <stage-move-list><move>3</move><move>a</move></stage-move-list>
    </stage>
  </stage-list>
  <inter-stage-list>
    <inter-stage stage-in="B" stage-out="A">
      <duration>8</duration>
      <isg-move-list>
        <move name="1" type="continuous"/>
        <move name="2" type="out" second="3"/>
        <move name="b" type="out" second="2"/>
        <move name="Bb" type="out" second="8"/>
        <move name="4" type="in" second="8"/>
      </isg-move-list>
    </inter-stage>
    <inter-stage stage-in="C" stage-out="B">
      <duration>8</duration>
      <isg-move-list>
        <move name="1" type="out" second="3"/>
        <move name="4" type="out" second="3"/>
        <move name="3" type="in" second="8"/>
        <move name="a" type="in" second="8"/>
      </isg-move-list>
    </inter-stage>
    <inter-stage stage-in="C" stage-out="A">
      <duration>10</duration>
      <isg-move-list>
        <move name="1" type="out" second="3"/>
        <move name="2" type="out" second="3"/>
        <move name="b" type="out" second="2"/>
        <move name="Bb" type="out" second="8"/>
        <move name="3" type="in" second="9"/>
        <move name="a" type="in" second="10"/>
      </isg-move-list>
    </inter-stage>
    <inter-stage stage-in="A" stage-out="C">
      <duration>9</duration>
      <isg-move-list>
        <move name="a" type="out" second="0"/>
        <move name="3" type="out" second="3"/>
        <move name="1" type="in" second="9"/>
        <move name="2" type="in" second="8"/>
        <move name="b" type="in" second="8" partial-group-name="חצייה"/>
        <move name="Bb" type="in" second="8" partial-group-name="חצייה"/>
      </isg-move-list>
    </inter-stage>
  </inter-stage-list>
  <program-list>
    <program number="1" fixed-cycle="true" fixed-cycle-length="90" fixed-cycle-offset="12">
      <description>שעות השיא</description>
      <comment>גל ירוק לכיוון מערב</comment>
    </program>
    <program number="2" fixed-cycle="true" fixed-cycle-length="80"><description>יום</description></program>
    <program number="3" fixed-cycle="false"><description>לילה ושבת</description></program>
  </program-list>
  <program-schedule>
    <group name="ראשון עד חמישי">
      <element start="0" duration="390" program="3"/>
      <element start="390" duration="180" program="1"/>
      <element start="570" duration="750" program="2"/>
      <element start="1320" duration="120" program="3"/>
    </group>
    <group name="שישי ושבת">
      <element start="0" duration="1440" program="3"/>
    </group>
  </program-schedule>
  <parameter-list>
    <parameter name="pMaxRed_3">
      <description>זמן האדום המרבי ברחוב הרימון</description>
      <tcs-name>MAXRED3</tcs-name>
      <tcs-number>17</tcs-number>
      <program number="3" value="55"/>
    </parameter>
    <parameter name="pMaxRed_a"><alias>pMaxRed_3</alias></parameter>
  </parameter-list>
  <in-out-element-list>
    <element name="D3" type="vehicle-detector-demand">
      <description>גלאי דרישה ברחוב הרימון</description>
      <related-moves><move name="3"/></related-moves>
    </element>
    <element name="D4" type="vehicle-detector-demand"><related-moves><move name="4"/></related-moves></element>
    <element name="E1" type="vehicle-detector-extension"><related-moves><move name="1"/></related-moves></element>
    <element name="Pa" type="pedestrian-detector-push-button"><related-moves><move name="a"/></related-moves></element>
    <element name="S1" type="pulse-sync"><related-moves/></element>
  </in-out-element-list>
  <skeleton-list>
    <skeleton number="1" is-allowed="true" cycle-length="40">
      <stage-list><stage name="A" duration="7"/><stage name="B" duration="2"/><stage name="C" duration="6"/><stage name="A" duration="0"/></stage-list>
      <element-list><element name="D4" start="6" duration="1" active="true"/></element-list>
    </skeleton>
    <skeleton number="2" is-allowed="true" cycle-length="32">
      <stage-list><stage name="A" duration="7"/><stage name="C" duration="6"/><stage name="A" duration="0"/></stage-list>
    </skeleton>
  </skeleton-list>
  <SGTP-list>
    <SGTP name="שיא" skeleton="1" main-stage-end-second="37" program="1" cycle-length="90">
      <comment>כל התמונות באורכן המרבי</comment>
      <stage-list><stage name="A" duration="37"/><stage name="B" duration="10"/><stage name="C" duration="18"/></stage-list>
      <element-list><element name="S1" start="0" duration="2" active="true"/></element-list>
    </SGTP>
    <SGTP name="יום" skeleton="1" main-stage-end-second="37" program="2" cycle-length="80">
      <comment>יותר זמן לרחוב הרימון</comment>
      <stage-list><stage name="A" duration="27"/><stage name="B" duration="8"/><stage name="C" duration="20"/></stage-list>
      <element-list/>
    </SGTP>
    <SGTP name="לילה" skeleton="2" main-stage-end-second="37" program="3" cycle-length="60">
      <comment>ללא פנייה שמאלה</comment>
      <stage-list><stage name="A" duration="29"/><stage name="C" duration="12"/></stage-list>
      <element-list/>
    </SGTP>
  </SGTP-list>
  <macro-function-list>
    <macro-function macro-name="SideWaits">
      <macro-logic>GetMoveCurrentRed(3) &gt;= pMaxRed_3</macro-logic>
      <description>רחוב הרימון ממתין זמן רב</description>
    </macro-function>
  </macro-function-list>
  <action-logic-list>
    <action-logic>
      <true-action action-base-type="switch-to-stage" related-component="C"/>
      <false-action action-base-type="activate-pulse" related-component="S1"/>
      <when when-base-type="during-stage" related-component="A"/>
      <boolean-condition>SideWaits</boolean-condition>
      <description>מעבר לרחוב הרימון</description>
    </action-logic>
  </action-logic-list>
</junction>
