// Package design reads, writes and judges junction designs in the unified format of the
// Israeli Ministry of Transport, schema version 1.0.
//
// The types are the schema. In a field's tag, @ marks an attribute and a slash an element
// inside a list element; ? is optional, * any number and + at least one. Times are whole seconds.
package design

// Line is the line of the file on which an element starts, or 0 if it was not read from one.
type Line int

// Seconds is a length of time, or a moment of a cycle or inter-stage.
type Seconds int

// SchemaVersion is the version of the format.
const SchemaVersion = "1.0"

// A Design is the element junction.
type Design struct {
	Line
	SchemaVersion string       `x:"@junction-schema-version" form:"exact"`
	General       General      `x:"general"`
	Revisions     []Revision   `x:"revision-list/revision+"`
	Approaches    []Approach   `x:"approach-list?/approach+"`
	BaseMoves     []BaseMove   `x:"base-move-list/base-move+"`
	Moves         []Move       `x:"move-list/move+"`
	Evacuation    Evacuation   `x:"evacuation-information"`
	Volumes       []Volume     `x:"traffic-volume-list?/traffic-volume*"`
	Matrix        []Intergreen `x:"matrix/element+"`
	Stages        []Stage      `x:"stage-list/stage*"`
	InterStages   []InterStage `x:"inter-stage-list/inter-stage*"`
	Programs      []Program    `x:"program-list/program+"`
	Schedule      []DayGroup   `x:"program-schedule?/group*"`
	Parameters    []Parameter  `x:"parameter-list?/parameter*"`
	Elements      []Element    `x:"in-out-element-list?/element*"`
	Skeletons     []Skeleton   `x:"skeleton-list/skeleton*"`
	TimingPlans   []TimingPlan `x:"SGTP-list?/SGTP*"`
	Macros        []Macro      `x:"macro-function-list?/macro-function+"`
	Logic         []Logic      `x:"action-logic-list?/action-logic+"`
}

// General says which junction it is, and whose.
type General struct {
	Line
	Project   string `x:"project-name?"`
	Number    string `x:"junction-number"`
	Name      string `x:"junction-name?"`
	Version   string `x:"design-version?"`
	Designer  string `x:"designer-details?"`
	Customer  string `x:"customer-details?"`
	Authority string `x:"authority-details?"`
	Location  string `x:"junction-location?"`
}

// A Revision is one change of the design.
type Revision struct {
	Line
	Version       string `x:"@version"`
	Date          string `x:"@date"`
	Planner       string `x:"@planner-name"`
	Modifications string `x:"modifications?"`
}

// An Approach is one arm of the junction.
type Approach struct {
	Line
	Name        string `x:"@name"`
	Description string `x:"description?"`
}

// A BaseMove says what the signals of one type of move show.
type BaseMove struct {
	Line
	Name         MoveType     `x:"@name"`
	Active       Signal       `x:"active-signal"`
	Inactive     Signal       `x:"inactive-signal"`
	Activation   []SignalStep `x:"activation-sequence*"`
	Deactivation []SignalStep `x:"deactivation-sequence*"`
}

// A SignalStep is one signal on the way between inactive and active.
type SignalStep struct {
	Line
	Duration Seconds `x:"@duration" form:"int"`
	Signal   Signal  `x:"@signal-type"`
	Active   bool    `x:"@considered-active"`
}

// A Move is a signal group.
type Move struct {
	Line
	Name        string   `x:"@name"`
	Main        bool     `x:"@main-move?"`
	Type        MoveType `x:"@base-move-type-name"`
	MinDuration Seconds  `x:"@min-duration"`
	Approach    string   `x:"@approach?"`
	Lanes       *int     `x:"@lane-count?"`
}

// Evacuation is what the intergreens were calculated from.
type Evacuation struct {
	Line
	Formula      string           `x:"@calculation-formula" form:"exact"`
	Pedestrians  []PedestrianData `x:"pedestrian-information-list?/pedestrian-information*"`
	Vehicles     []VehicleData    `x:"vehicle-information-list?/vehicle-information*"`
	Transit      []TransitData    `x:"pt-information-list?/pt-information*"`
	Calculations []Calculation    `x:"calculation-data-list/calculation-data*"`
}

// PedestrianData is the walking speed on one crossing.
type PedestrianData struct {
	Line
	Move  string  `x:"@move"`
	Speed float64 `x:"@speed"`
}

// VehicleData is how vehicles take one turn of a move.
type VehicleData struct {
	Line
	Move           string   `x:"@move"`
	Turn           Turn     `x:"@turn"`
	FastEntrySpeed int      `x:"@fast-vehicle-entry-speed" max:"100"`
	SlowExitSpeed  int      `x:"@slow-vehicle-exit-speed" max:"100"`
	FastExitSpeed  int      `x:"@fast-vehicle-exit-speed" max:"100"`
	Deceleration   *float64 `x:"@vehicle-deceleration?"`
	Length         *float64 `x:"@vehicle-length?"`
}

// TransitData is how public transport takes one turn of a move.
type TransitData struct {
	Line
	Move                  string   `x:"@move"`
	Turn                  Turn     `x:"@turn"`
	ServiceAcceleration   *float64 `x:"@service-accl?"`
	ServiceDeceleration   *float64 `x:"@service-decl?"`
	EmergencyAcceleration *float64 `x:"@emergency-accl?"`
	EmergencyDeceleration *float64 `x:"@emergency-decl?"`
	Length                *float64 `x:"@vehicle-length?"`
}

// A Calculation is the intergreen that one point of conflict needs.
type Calculation struct {
	Line
	In            string  `x:"@move-in"`
	TurnIn        Turn    `x:"@turn-in"`
	Out           string  `x:"@move-out"`
	TurnOut       Turn    `x:"@turn-out"`
	ExitDistance  float64 `x:"@exit-distance"`
	EntryDistance float64 `x:"@entry-distance"`
	Calculated    float64 `x:"@calculated-inter-green-time"`
	Result        Seconds `x:"@result-inter-green-time"`
}

// A Volume is the traffic of a move in each program. The move is named here or in each count.
type Volume struct {
	Line
	Move   string  `x:"@move?"`
	Counts []Count `x:"program+"`
}

// A Count is the traffic of a move in one program.
type Count struct {
	Line
	Program int    `x:"@number"`
	Value   int    `x:"@value"`
	Move    string `x:"@move?"`
}

// An Intergreen is the least time from the end of Out's active period to the start of In's.
type Intergreen struct {
	Line
	In    string  `x:"@move-in"`
	Out   string  `x:"@move-out"`
	Value Seconds `x:"@value"`
}

// A Stage is moves that are active together.
type Stage struct {
	Line
	Name          string   `x:"@name"`
	Main          bool     `x:"@main-stage"`
	PowerOn       bool     `x:"@power-on-stage?"`
	ProgramSwitch bool     `x:"@program-switch-stage?"`
	MinDuration   Seconds  `x:"min-duration"`
	Moves         []string `x:"stage-move-list?/move*"`
}

// An InterStage leads from the stage Out to the stage In.
type InterStage struct {
	Line
	In       string   `x:"@stage-in"`
	Out      string   `x:"@stage-out"`
	Duration Seconds  `x:"duration"`
	Changes  []Change `x:"isg-move-list/move*"`
}

// A Change is what one move does in an inter-stage.
type Change struct {
	Line
	Move         string     `x:"@name"`
	Type         ChangeType `x:"@type"`
	Second       *Seconds   `x:"@second?" form:"natural"`
	Duration     *Seconds   `x:"@duration?" form:"natural"`
	PartialGroup string     `x:"@partial-group-name?"`
}

// A Program is one way of operating the junction.
type Program struct {
	Line
	Number      int      `x:"@number"`
	FixedCycle  bool     `x:"@fixed-cycle"`
	Cycle       *Seconds `x:"@fixed-cycle-length?"`
	Offset      *Seconds `x:"@fixed-cycle-offset?"`
	Description string   `x:"description?"`
	Comment     string   `x:"comment?"`
}

// A DayGroup is the schedule of the days that its name describes.
type DayGroup struct {
	Line
	Name    string   `x:"@name"`
	Periods []Period `x:"element*"`
}

// A Period is a part of the day, in minutes, with its program.
type Period struct {
	Line
	Start    int `x:"@start" max:"1440"`
	Duration int `x:"@duration" max:"1440"`
	Program  int `x:"@program"`
}

// A Parameter is a number that a control centre can reach.
type Parameter struct {
	Line
	Name         string           `x:"@name"`
	Description  string           `x:"description?"`
	CentreName   string           `x:"tcs-name?"`
	CentreNumber string           `x:"tcs-number?"`
	Alias        string           `x:"alias?"`
	Values       []ParameterValue `x:"program*"`
}

// A ParameterValue is a parameter's value in one program.
type ParameterValue struct {
	Line
	Program int   `x:"@number"`
	Value   int64 `x:"@value"`
}

// An Element is a detector or a pulse.
type Element struct {
	Line
	Name        string        `x:"@name"`
	Type        ElementType   `x:"@type"`
	Description string        `x:"description?"`
	Moves       []RelatedMove `x:"related-moves?/move*" write:"always"`
}

// A RelatedMove is a move that an element serves.
type RelatedMove struct {
	Line
	Name string `x:"@name"`
}

// A Skeleton is one order of stages, each as short as it can be.
type Skeleton struct {
	Line
	Number      float64           `x:"@number" form:"decimal"`
	Allowed     bool              `x:"@is-allowed"`
	Cycle       Seconds           `x:"@cycle-length"`
	Stages      []StageTime       `x:"stage-list/stage*"`
	Elements    []ElementTime     `x:"element-list?/element*"`
	Offsets     []GroupOffset     `x:"isg-partial-group-offset-list?/isg-partial-group-offset*"`
	Independent []IndependentMove `x:"independent-move-list?/independent-move+"`
}

// A TimingPlan is a signal group timing plan, or SGTP: one cycle, second by second.
type TimingPlan struct {
	Line
	Name         string            `x:"@name"`
	Skeleton     int               `x:"@skeleton"`
	MainStageEnd Seconds           `x:"@main-stage-end-second"`
	Program      *int              `x:"@program?"`
	Cycle        Seconds           `x:"@cycle-length"`
	Comment      string            `x:"comment"`
	Stages       []StageTime       `x:"stage-list/stage*"`
	Elements     []ElementTime     `x:"element-list/element*"`
	Offsets      []GroupOffset     `x:"isg-partial-group-offset-list?/isg-partial-group-offset*"`
	Independent  []IndependentMove `x:"independent-move-list?/independent-move+"`
}

// A StageTime is how long a stage lasts, without the inter-stages around it.
type StageTime struct {
	Line
	Name     string  `x:"@name"`
	Duration Seconds `x:"@duration"`
}

// An ElementTime is when in a cycle a detector or pulse counts.
type ElementTime struct {
	Line
	Name     string  `x:"@name"`
	Start    Seconds `x:"@start"`
	Duration Seconds `x:"@duration"`
	Active   bool    `x:"@active"`
}

// A GroupOffset shifts the changes of one partial group.
type GroupOffset struct {
	Line
	Group  string  `x:"@partial-group-name"`
	Offset Seconds `x:"@partial-group-offset"`
}

// An IndependentMove is an active period that belongs to no stage.
type IndependentMove struct {
	Line
	Name     string   `x:"@name"`
	Start    Seconds  `x:"@start-second" form:"int"`
	Duration *Seconds `x:"@duration?" form:"int"`
}

// A Macro is a named condition.
type Macro struct {
	Line
	Name        string `x:"@macro-name"`
	Logic       string `x:"macro-logic"`
	Description string `x:"description?"`
}

// Logic is one rule of the actuated control.
type Logic struct {
	Line
	IfTrue      Action  `x:"true-action"`
	IfFalse     *Action `x:"false-action?"`
	When        When    `x:"when"`
	Condition   string  `x:"boolean-condition"`
	Description string  `x:"description?"`
}

// An Action is what a rule does to a stage, move or pulse.
type Action struct {
	Line
	Type      ActionType `x:"@action-base-type"`
	Component string     `x:"@related-component?"`
}

// When is the time at which a rule is tried.
type When struct {
	Line
	Type      WhenType `x:"@when-base-type"`
	Component string   `x:"@related-component?"`
}
