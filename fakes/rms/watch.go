package rms

import (
	"context"
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/controller"
)

// Watch reports the lamp and detector faults of a controller that host serves. It brings the
// controller up to date every second, or a fault that comes by time alone would wait for a client.
func (r *Reporter) Watch(host *link.Host, c *controller.Controller) {
	if r == nil {
		return
	}
	var groups, detectors []string
	host.Look(func(time.Time) {
		for i, node := range c.Nodes() {
			// Two nodes may use the same names.
			where := map[bool]string{true: fmt.Sprint(" of node ", i+1)}[i > 0]
			for _, g := range node.Junction().Groups {
				groups = append(groups, g.Name+where)
			}
			for _, d := range node.Junction().Detectors {
				detectors = append(detectors, d.Name+where)
			}
		}
		c.Follow(func(e controller.Event) {
			switch e.Kind {
			case controller.LampFault, controller.LampMended:
				r.Set(e.Time, Defect{"LAMP", fmt.Sprintf("A lamp of group %s is out", groups[e.Number-1]), 2}, e.Kind == controller.LampFault)
			case controller.DetectorFault, controller.DetectorMended:
				r.Set(e.Time, Defect{"DETECTOR", fmt.Sprintf("Detector %s is faulty", detectors[e.Number-1]), 4}, e.Kind == controller.DetectorFault)
			default:
			}
		})
	})
	r.stopped.Go(func() { keepUp(r.running, host, c) })
}

func keepUp(ctx context.Context, host *link.Host, c *controller.Controller) {
	for (link.WallClock{}).Sleep(ctx, time.Second) == nil {
		host.Look(c.Advance)
	}
}
