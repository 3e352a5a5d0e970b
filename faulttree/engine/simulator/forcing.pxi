# Importance sampling for rare outages, over the cycles from one all-working state to the next.
#
# Lives must be exponential; repairs and takeovers may have any law. Until the top has occurred,
# another failure comes before the next repair with a chance of at least a half, and every
# component gets a fair share of those. Each figure carries the likelihood ratio of its history.

from libc.math cimport expm1, log1p


cdef double rate_of(Simulator self, int number) noexcept nogil:
    cdef Component *component = &self.components[number]
    cdef double rate = 0
    cdef int m
    if not component.failed:
        for m in range(component.first_mode, component.last_mode):
            rate += self.modes[m].life.a
    return rate * component.speed


cdef int strike(
    Simulator self, const double *rates, double total, double even, double *weight
) noexcept nogil:
    """Fails a component: by the rates, but with the chance ``even`` for each beside that."""
    cdef double left = uniform(&self.stream), by_rate = 1, share = 1
    cdef int i, chosen = 0
    cdef Component *component
    for i in range(self.component_count):
        by_rate -= even * (rates[i] > 0)
    for i in range(self.component_count):
        if rates[i] > 0 and left > 0:
            chosen, share = i, even + by_rate * rates[i] / total
            left -= share
    weight[0] *= rates[chosen] / total / share
    component = &self.components[chosen]
    left = uniform(&self.stream) * rates[chosen] / component.speed
    for i in range(component.first_mode, component.last_mode):
        if self.modes[i].life.a > 0 and left > 0:
            component.next_mode = i
            left -= self.modes[i].life.a
    self.toggle(chosen)
    self.settle()
    return chosen


cdef int forced_cycle(Simulator self, CycleSums *sums, double *rates) except -1 nogil:
    cdef double weight = 1, total, hours, chance, forced
    cdef bint hit = False, down = False, begun = False, fails, top
    cdef int i, able, cause = 0
    self.now = 0
    while not begun or self.times[1] < INFINITY:
        total, able, top = 0, 0, self.nodes[self.top].value
        for i in range(self.component_count):
            rates[i] = rate_of(self, i)
            total += rates[i]
            able += rates[i] > 0
        if not begun:
            if not able:
                return 0
            begun, fails, hours = True, True, 0
            sums.hours += 1 / total
            sums.calm_hours += 1 / total
        else:
            hours = self.times[1] - self.now
            chance = -expm1(-total * hours)
            forced = chance if hit or top or not chance else max(chance, 0.5)
            fails = uniform(&self.stream) < forced
            weight *= chance / forced if fails else (1 - chance) / (1 - forced)
            if fails:
                hours = -log1p(-uniform(&self.stream) * chance) / total
        if hours > 0:
            if top and not down:
                sums.outages += weight
                sums.seen += 1
                self.causes[cause] += weight
                sums.hits += 0 if hit else weight
                sums.fatal_hours += 0 if hit else weight * self.now
            down, hit = top, hit or top
            sums.hours += weight * hours
            sums.down_hours += weight * hours * down
            sums.busy_hours += 0 if hit else weight * hours
        if fails:
            self.now += hours
            i = strike(self, rates, total, 0 if hit or top else 0.5 / able, &weight)
            cause = cause if top else i
        else:
            self.advance()
        self.count_a_step()
    return 0
