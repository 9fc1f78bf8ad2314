package view

// The fewest moves between two orders of a list.
//
// The rows that may stay are a longest increasing subsequence of old positions, taken in the new order. Rows whose sort
// key did not change are "steady": they keep their order among themselves, so each run of them that no changed row
// enters or leaves counts as one piece, weighted by its length. That makes O(k) pieces for k changed rows, and a
// heaviest increasing subsequence of them takes O(k log k) with a Fenwick tree of prefix maxima. A run moves only when
// that is cheaper than moving the changed rows round it, so at most k rows move. On a tie, the changed rows do.

import "slices"

// piece is one changed row, or a run of steady ones.
type piece struct {
	copy       copyID // noCopy for a run
	from, to   int32  // a run's rows, counted among the steady ones
	oldPlace   int32  // its place among the pieces in the old order, from 1
	weight     int64  // of the heaviest increasing subsequence that ends with it
	precededBy int32  // the piece before it there, from 1
	stays      bool
}

// movePlanner keeps its memory between plans.
type movePlanner struct {
	oldPlace []int32  // by copy: where a changed row stood among the pieces. 0 otherwise, and -1 while unsettled.
	cuts     []ranked // the steady counts at which runs end
	runPlace []int32  // by cut: the old place of the run that ends there
	pieces   []piece  // in the new order
	best     []int32  // the Fenwick tree over old places: the heaviest piece, from 1
}

// steadyBefore gives how many steady rows precede the ith of the departures or of the arrivals.
func steadyBefore(rows []ranked, i int) int { return rows[i].position() - i }

// plan calls move for each row that must move, with its copy if its key changed, and else with its new position.
// size is the length of the new list.
func (p *movePlanner) plan(departures, arrivals []ranked, size int, move func(position int, c copyID)) {
	p.findChanged(departures, arrivals)
	p.cutRuns(departures, arrivals, size-len(arrivals))
	p.placeOld(departures)
	p.listNew(arrivals)
	p.keepHeaviest()
	arrived := 0
	for _, piece := range p.pieces {
		switch {
		case piece.stays:
		case piece.copy != noCopy:
			move(0, piece.copy)
		default:
			for steady := int(piece.from); steady < int(piece.to); steady++ {
				for arrived < len(arrivals) && steadyBefore(arrivals, arrived) <= steady {
					arrived++
				}
				move(steady+arrived, noCopy)
			}
		}
	}
	for _, row := range arrivals {
		p.oldPlace[row.copy()] = 0
	}
}

func (p *movePlanner) isChanged(row ranked) bool { return p.oldPlace[row.copy()] != 0 }

// findChanged marks the rows that both depart and arrive.
func (p *movePlanner) findChanged(departures, arrivals []ranked) {
	const departs = 1
	for _, rows := range [...][]ranked{departures, arrivals} {
		for _, row := range rows {
			for int(row.copy()) >= len(p.oldPlace) {
				p.oldPlace = append(p.oldPlace, 0)
			}
		}
	}
	for _, row := range departures {
		p.oldPlace[row.copy()] = departs
	}
	for _, row := range arrivals {
		p.oldPlace[row.copy()] *= -1
	}
	for _, row := range departures {
		p.oldPlace[row.copy()] = min(p.oldPlace[row.copy()], 0)
	}
}

func (p *movePlanner) cutRuns(departures, arrivals []ranked, steady int) {
	p.cuts = append(p.cuts[:0], ranked(steady))
	for _, rows := range [...][]ranked{departures, arrivals} {
		for i, row := range rows {
			if cut := ranked(steadyBefore(rows, i)); p.isChanged(row) && cut != p.cuts[len(p.cuts)-1] {
				p.cuts = append(p.cuts, cut)
			}
		}
	}
	slices.Sort(p.cuts)
	p.cuts = slices.Compact(p.cuts)
}

// interleave visits the runs, by their cut, and the changed rows among them, in the order that rows gives.
func (p *movePlanner) interleave(rows []ranked, run func(cut int), changed func(copyID)) {
	i := 0
	for cut, steady := range p.cuts {
		run(cut)
		for ; i < len(rows) && steadyBefore(rows, i) <= int(steady); i++ {
			if p.isChanged(rows[i]) {
				changed(rows[i].copy())
			}
		}
	}
}

func (p *movePlanner) placeOld(departures []ranked) {
	var place int32
	p.runPlace = p.runPlace[:0]
	p.interleave(departures, func(int) {
		place++
		p.runPlace = append(p.runPlace, place)
	}, func(c copyID) {
		place++
		p.oldPlace[c] = place
	})
}

func (p *movePlanner) listNew(arrivals []ranked) {
	var from int32
	p.pieces = p.pieces[:0]
	p.interleave(arrivals, func(cut int) {
		to := int32(p.cuts[cut])
		p.pieces = append(p.pieces, piece{from: from, to: to, oldPlace: p.runPlace[cut]})
		from = to
	}, func(c copyID) {
		p.pieces = append(p.pieces, piece{copy: c, oldPlace: p.oldPlace[c]})
	})
}

func (p *movePlanner) keepHeaviest() {
	const row = 1 << 31 // a steady row weighs one more, which breaks ties
	p.best = append(p.best[:0], make([]int32, len(p.pieces)+1)...)
	for i := range p.pieces {
		piece := &p.pieces[i]
		piece.precededBy = p.heaviestUpTo(piece.oldPlace)
		piece.weight = p.weight(piece.precededBy) + int64(piece.to-piece.from)*(row+1)
		if piece.copy != noCopy {
			piece.weight += row
		}
		for at := piece.oldPlace; int(at) < len(p.best); at += at & -at {
			if piece.weight > p.weight(p.best[at]) {
				p.best[at] = int32(i + 1)
			}
		}
	}
	for n := p.heaviestUpTo(int32(len(p.pieces))); n != 0; n = p.pieces[n-1].precededBy {
		p.pieces[n-1].stays = true
	}
}

func (p *movePlanner) weight(n int32) int64 {
	if n == 0 {
		return 0
	}
	return p.pieces[n-1].weight
}

func (p *movePlanner) heaviestUpTo(place int32) (n int32) {
	for ; place > 0; place -= place & -place {
		if p.weight(p.best[place]) > p.weight(n) {
			n = p.best[place]
		}
	}
	return n
}
