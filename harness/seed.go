package harness

// RunSeed returns the seed of the run, for work that several scenarios share through
// [Lasting] and that must not depend on which of them comes first.
func (s *Scenario) RunSeed() uint64 { return s.session.job.seed }
