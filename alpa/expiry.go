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
type expiryHeap []expiry

func (h *expiryHeap) push(e expiry) {
	*h = append(*h, e)
	heap := *h
	for i := len(heap) - 1; i > 0 && heap[i].before(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (h *expiryHeap) pop() expiry {
	heap := *h
	first, n := heap[0], len(heap)-1
	heap[0] = heap[n]
	for i, child := 0, 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&heap[i]) {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*h = shrunk(heap[:n])
	return first
}
