# g dom) A

reachability some
  |- u: (~inkbomain(T)), w: (exists X. A, A[T/ wiX])
  ---
  u d w |- upw : (~in_d(T)), w: (exists X. A)

# main w w
