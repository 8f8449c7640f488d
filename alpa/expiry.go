package alpa

// expiry is the end of a strand, or of one contribution to it.
type expiry struct {
	at     instant
	serial int64
	weight float64
	strand int32
}

func (e *expiry) before(other *expiry) bool {
	return e.at < other.at || e.at == other.at && e.serial < other.serial
}

// expiryHeap is a binary min-heap; container/heap would allocate for each entry.
type expiryHeap struct{ paged[expiry] }

func (h *expiryHeap) push(e expiry) {
	i := h.paged.push(e)
	for ; i > 0 && e.before(h.at((i-1)/2)); i = (i - 1) / 2 {
		*h.at(i) = *h.at((i - 1) / 2)
	}
	*h.at(i) = e
}

func (h *expiryHeap) pop() expiry {
	last := h.paged.pop()
	if h.length == 0 {
		return last
	}
	hole := h.at(0)
	first := *hole
	for i := int32(0); i < h.length/2; {
		i = 2*i + 1
		child := h.at(i)
		if i+1 < h.length {
			if other := h.at(i + 1); other.before(child) {
				i, child = i+1, other
			}
		}
		if !child.before(&last) {
			break
		}
		*hole, hole = *child, child
	}
	*hole = last
	return first
}
