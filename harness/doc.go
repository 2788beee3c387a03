// Package harness runs Gherkin scenarios against a device and gives the verdict. It
// knows no protocol.
//
// A protocol describes itself in a [Suite]. A [Job] points a suite at a target, or at
// its fake. [NewPlan] reads and checks all that a run needs before a byte is sent, and
// [Plan.Run] gives the report. Steps, declared with [Do] and its kin, reach the target
// only through their [Scenario].
package harness
