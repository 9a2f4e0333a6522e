package authority

// Step is a part of the work of fetching or loading a vocabulary.
type Step string

// The steps, in their order.
const (
	Downloading Step = "downloading"
	Reading     Step = "reading"
	Indexing    Step = "indexing"
)

// Progress is told how many bytes of a step are done. The total is not positive if it is unknown.
type Progress func(step Step, done, total int64)

func (p Progress) tell(step Step, done, total int64) {
	if p != nil {
		p(step, done, total)
	}
}

// meter is a writer that reports how much of a load's files has been copied to it.
type meter struct {
	progress    Progress
	done, total int64
}

func newMeter(files []File, progress Progress) *meter {
	m := &meter{progress: progress}
	for _, file := range files {
		m.total += file.Size
	}
	return m
}

func (m *meter) Write(p []byte) (int, error) {
	m.done += int64(len(p))
	m.progress.tell(Reading, m.done, m.total)
	return len(p), nil
}
