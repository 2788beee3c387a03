package design

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/roadworthy/roadworthy/harness/fake"
)

// An edit changes the text of the file.
type edit func(text string) (string, error)

var quirks = fake.Table[edit]{
	fake.Fault("no-min-duration", "UJF-2-1", "leaves out the minimum of a move",
		replace(` min-duration="5"`, "")),
	fake.Fault("two-numbers", "UJF-2-2", "has two junction numbers",
		replace("<junction-name>", "<junction-number>4108</junction-number><junction-name>")),
	fake.Fault("version-first", "UJF-2-3", "puts the design version first",
		replace("<design-version>2</design-version>", "", "<general>", "<general><design-version>2</design-version>")),
	fake.Fault("decimal-comma", "UJF-2-4", "writes a speed with a decimal comma",
		replace(`speed="1.2"`, `speed="1,2"`)),
	fake.Fault("amber", "UJF-2-5", "calls yellow amber",
		replace(`signal-type="yellow"`, `signal-type="amber"`)),
	fake.Fault("speed-110", "UJF-2-6", "has an entry speed of 110",
		replace(`entry-speed="60"`, `entry-speed="110"`)),
	fake.Fault("version-1", "UJF-2-7", "states the schema version as 1",
		replace(`schema-version="1.0"`, `schema-version="1"`)),
	fake.Fault("newer-formula", "UJF-2-8", "names a formula of 2025",
		replace("1981", "2025")),
	fake.Fault("own-element", "UJF-1-1", "has an element of the planning program's own",
		replace("</general>", "<drawing>4107.dwg</drawing></general>")),
	fake.Fault("undeclared-code-page", "UJF-2-9", "was saved as windows-1255 under a declaration of UTF-8", encode("utf-8", charmap.Windows1255)),
	fake.Fault("padded-signal", "UJF-2-5", "has a signal on a line of its own, with the indent in its value",
		replace("<active-signal>green<", "<active-signal>\n        green\n      <")),
	fake.Fault("no-break-space", "UJF-2-4", "has a no-break space behind a number",
		replace(`min-duration="5"`, "min-duration=\"5\u00A0\"")),
	fake.Fault("own-namespace", "UJF-1-1", "puts all elements in a namespace",
		replace("<junction ", `<junction xmlns="urn:example:planner" `)),
	fake.Fault("no-related-moves", "UJF-2-10", "has a pulse without a list of related moves",
		replace("</in-out-element-list>", `<element name="spare" type="pulse-general"/></in-out-element-list>`)),
	fake.Fault("pair-twice", "UJF-NAME-1", "has one pair twice in the matrix",
		replace("</matrix>", `<element move-in="3" move-out="1" value="5"/></matrix>`)),
	fake.Fault("removed-move", "UJF-NAME-2", "has a detector for a move that was removed",
		replace(`<move name="4"/>`, `<move name="5"/>`)),
	fake.Fault("logic-to-nowhere", "UJF-NAME-3", "has logic that switches to a stage that was removed",
		replace(`related-component="C"`, `related-component="D"`)),
	fake.Fault("minus-one", "UJF-TIME-1", "writes -1 for no minimum",
		replace(`min-duration="0"`, `min-duration="-1"`)),
	fake.Fault("no-second", "UJF-TIME-2", "does not say when a move starts",
		replace(`name="4" type="in" second="8"`, `name="4" type="in"`)),
	fake.Fault("one-sided", "UJF-MATRIX-1", "has a conflict in one direction only",
		replace("</matrix>", `<element move-in="a" move-out="b" value="0"/></matrix>`)),
	fake.Fault("below-calculation", "UJF-MATRIX-2", "has an intergreen a second under its calculation",
		replace(`move-in="3" move-out="2" value="6"`, `move-in="3" move-out="2" value="5"`)),
	fake.Fault("stale-result", "UJF-MATRIX-3", "kept a result when its raw value grew",
		replace(`time="4.3"`, `time="6.3"`)),
	fake.Fault("conflict-in-stage", "UJF-STAGE-1", "has a spare stage with conflicting moves",
		replace("  </stage-list>\n  <inter", `<stage name="D" main-stage="false"><min-duration>5</min-duration><stage-move-list><move>3</move><move>b</move></stage-move-list></stage></stage-list><inter`)),
	fake.Fault("no-power-on", "UJF-STAGE-2", "has no power-on stage",
		replace(` power-on-stage="true"`, "")),
	fake.Fault("power-on-in-side-stage", "UJF-STAGE-3", "powers on in a side stage",
		replace(` power-on-stage="true"`, "", `name="C" main-stage="false"`, `name="C" main-stage="false" power-on-stage="true"`)),
	fake.Fault("move-not-ended", "UJF-ISG-1", "forgets to end a move in an inter-stage",
		replace(`<move name="b" type="out" second="2"/>`, "")),
	fake.Fault("late-change", "UJF-ISG-2", "ends a blinker after its inter-stage",
		replace(`name="Bb" type="out" second="8"`, `name="Bb" type="out" second="9"`)),
	fake.Fault("early-start", "UJF-ISG-3", "starts a move a second early in an inter-stage that no cycle uses",
		replace("</inter-stage-list>", `<inter-stage stage-in="A" stage-out="B"><duration>6</duration><isg-move-list><move name="4" type="out" second="0"/><move name="2" type="in" second="4"/><move name="b" type="in" second="6"/></isg-move-list></inter-stage></inter-stage-list>`)),
	fake.Fault("open-skeleton", "UJF-CYCLE-1", "ends a skeleton in a side stage",
		replace(`<stage name="A" duration="0"/>`, "")),
	fake.Fault("skeleton-too-long", "UJF-CYCLE-2", "states a skeleton's cycle a second too long",
		replace(`cycle-length="40"`, `cycle-length="41"`)),
	fake.Fault("plan-too-short", "UJF-CYCLE-3", "lengthened a stage but not the cycle",
		replace(`name="B" duration="10"`, `name="B" duration="12"`)),
	fake.Fault("no-inter-stage", "UJF-CYCLE-4", "has a skeleton with a change of stage that was never designed",
		replace("</skeleton-list>", `<skeleton number="3" is-allowed="true" cycle-length="17"><stage-list><stage name="A" duration="7"/><stage name="B" duration="2"/><stage name="A" duration="0"/></stage-list></skeleton></skeleton-list>`)),
	fake.Fault("short-stage", "UJF-CYCLE-5", "raised a stage's minimum but not its skeletons",
		replace("<min-duration>2<", "<min-duration>3<")),
	fake.Fault("short-green", "UJF-CYCLE-6", "raised a crossing's minimum but not its stage",
		replace(`"a" base-move-type-name="pedestrian" min-duration="6"`, `"a" base-move-type-name="pedestrian" min-duration="7"`)),
	fake.Fault("independent-too-early", "UJF-CYCLE-7", "starts an independent move too soon after a conflicting one",
		replace("duration=\"12\"/></stage-list>\n      <element-list/>", `duration="12"/></stage-list><element-list/><independent-move-list><independent-move name="4" start-second="44" duration="5"/></independent-move-list>`)),
	fake.Fault("long-flashing", "UJF-CYCLE-8", "has a flashing green that is longer than the shortest green",
		replace(`duration="3" signal-type="flashing-green"`, `duration="11" signal-type="flashing-green"`)),
	fake.Fault("early-crossing", "UJF-CYCLE-9", "shifts a crossing into an intergreen",
		replace("<element-list/>", `<element-list/><isg-partial-group-offset-list><isg-partial-group-offset partial-group-name="חצייה" partial-group-offset="-1"/></isg-partial-group-offset-list>`)),
	fake.Fault("other-cycle", "UJF-CYCLE-10", "has a plan with another cycle than its program",
		replace(`fixed-cycle-length="80"`, `fixed-cycle-length="85"`)),
	fake.Fault("last-minute", "UJF-DAY-1", "ends a day at 23:59",
		replace(`duration="1440"`, `duration="1439"`)),
	fake.Fault("overlap", "UJF-DAY-2", "starts a period a minute early",
		replace(`start="570" duration="750"`, `start="569" duration="751"`)),
	fake.Fault("removed-program", "UJF-DAY-3", "schedules a program that was removed",
		replace(`duration="1440" program="3"`, `duration="1440" program="4"`)),

	fake.Variant("utf-8-bom", "starts with a byte-order mark", encode("utf-8", unicode.UTF8BOM)),
	fake.Variant("utf-16", "is in UTF-16", encode("utf-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))),
	fake.Variant("windows-1255", "is in the Hebrew code page of Windows", encode("windows-1255", charmap.Windows1255)),
	fake.Variant("schema-location", "names its schema, and has numbers and truth values in other legal spellings",
		replace("<junction ", `<junction xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="junction.xsd" `,
			`main-stage="true"`, `main-stage="1"`, `value="5"`, `value=" +05 "`, `speed="1.2"`, `speed="12E-1"`)),
	fake.Variant("repeated-main-stage", "closes a skeleton by repeating its first stage, time and all",
		replace(`name="A" duration="0"`, `name="A" duration="7"`)),
	fake.Variant("split-main-stage", "has a part of the main stage at each end of a skeleton",
		replace(`name="A" duration="7"`, `name="A" duration="3"`, `name="A" duration="0"`, `name="A" duration="4"`)),
	fake.Variant("over-midnight", "has a period that runs past midnight",
		replace(`<element start="0" duration="390" program="3"/>`, "", `start="1320" duration="120"`, `start="1320" duration="510"`)),
	fake.Variant("late-crossing", "shifts a partial group to later", replace("<element-list/>",
		`<element-list/><isg-partial-group-offset-list><isg-partial-group-offset partial-group-name="חצייה" partial-group-offset="2"/></isg-partial-group-offset-list>`)),
	fake.Variant("wide-parameter", "has a parameter that is a mask of 32 bits",
		replace("</parameter-list>", `<parameter name="mask"><program number="1" value="4294967295"/></parameter></parameter-list>`)),
	fake.Variant("volume-by-move", "names the move on the traffic volume",
		replace("<traffic-volume>", `<traffic-volume move="1">`, `value="1150" move="1"`, `value="1150"`)),
}

// replace takes pairs of texts, and replaces the first occurrence of each.
func replace(pairs ...string) edit {
	return func(text string) (string, error) {
		for i := 0; i < len(pairs); i += 2 {
			text = strings.Replace(text, pairs[i], pairs[i+1], 1)
		}
		return text, nil
	}
}

func encode(declared string, e encoding.Encoding) edit {
	return func(text string) (string, error) {
		return e.NewEncoder().String(strings.ReplaceAll(strings.Replace(text, "utf-8", declared, 1), "\n", "\r\n"))
	}
}
