package dvi35

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/reference/planparam"
)

// longestUpload bounds an upload, at twice a full store of counts.
const longestUpload = 2 * 3 * StoreSize

// ErrNoStatus says that a controller has had nothing new to tell since the client began.
var ErrNoStatus = errors.New("the controller has sent no status")

// ErrEndless says that a controller keeps sending uploads.
var ErrEndless = fmt.Errorf("the upload has not ended after %d messages", longestUpload)

// Status returns the controller's present status. What is left of an upload is dropped.
func (c *Client) Status() (*Status, error) {
	for range longestUpload {
		m, err := c.Poll()
		if _, isStatus := m.(*Status); err != nil {
			return nil, err
		} else if m == nil && c.Last == nil {
			return nil, ErrNoStatus
		} else if m == nil || isStatus {
			return c.Last, nil
		}
	}
	return nil, ErrEndless
}

// upload sends the standing command with a request, and gathers the messages of type M
// until one is the last that is needed, or none has come for a while.
func upload[M Message](c *Client, request Request, plan, block uint8, last func(M) bool) ([]M, error) {
	command := c.Standing
	command.Request, command.UploadPlan, command.UploadBlock = request, plan, block
	if err := c.confirmed(SendConfirmed, &command); err != nil {
		return nil, err
	}
	var all []M
	patience := cmp.Or(c.Patience, 2*time.Second)
	for quiet, count := c.now(), 0; c.now().Sub(quiet) < patience; {
		m, err := c.Poll()
		if _, isStatus := m.(*Status); err == nil && (m == nil || isStatus) {
			err = c.sleep(patience / 8)
		} else if count++; count > longestUpload {
			err = ErrEndless
		} else {
			quiet = c.now()
		}
		if err != nil {
			return all, err
		}
		if wanted, ok := m.(M); ok {
			if all = append(all, wanted); last != nil && last(wanted) {
				break
			}
		}
	}
	return all, nil
}

func (c *Client) sleep(d time.Duration) error {
	if c.Sleep != nil {
		return c.Sleep(d)
	}
	time.Sleep(d)
	return nil
}

// Journal uploads the journal.
func (c *Client) Journal() ([]*Entry, error) { return upload[*Entry](c, WantJournal, 0, 0, nil) }

// Gaps uploads the gap times of a type A controller.
func (c *Client) Gaps() ([]*Gaps, error) { return upload[*Gaps](c, WantGaps, 0, 0, nil) }

// Counts uploads the counts that are new, in their parts. The controller may then forget them.
func (c *Client) Counts() ([]*Counts, error) { return upload[*Counts](c, WantCounts, 0, 0, nil) }

// Plan uploads the parameters of a plan. Type A can only send all its plans.
func (c *Client) Plan(plan uint8) (values planparam.Values, err error) {
	var blocks []*Block
	for number := uint8(1); number <= Blocks; number++ {
		wanted := func(b *Block) bool { return b.Upload && b.Plan == plan && b.Number == number }
		if c.Type == B {
			blocks, err = upload(c, WantParameters, plan, number, wanted)
		} else if number == 1 {
			blocks, err = upload[*Block](c, WantParameters, 0, 0, nil)
		}
		i := slices.IndexFunc(blocks, wanted)
		if err != nil || i < 0 {
			return values, cmp.Or[error](err, &MessageError{IDUpload, fmt.Sprintf("did not come for block %d of plan %d", number, plan)})
		}
		copy(values[int(number-1)*BlockSize:], blocks[i].Values[:])
	}
	return values, nil
}

// SetPlan downloads all parameters of a plan.
func (c *Client) SetPlan(plan uint8, values *planparam.Values) error {
	for i := range uint8(Blocks) {
		if err := c.Send(&Block{Plan: plan, Number: i + 1, Values: [BlockSize]byte(values[int(i)*BlockSize:])}); err != nil {
			return err
		}
	}
	return nil
}

// SetClock sets the controller's clock to the wall clock of t.
func (c *Client) SetClock(t time.Time) error {
	return c.Send(&SetClock{StampOf(t), t.IsDST(), Weekday(t)})
}
