; A point of the unit sphere above a saddle.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (= (+ (* x x) (* y y) (* z z)) 1))
(assert (< 0 (* x y) z))
(check-sat)
(get-model)
