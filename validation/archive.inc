C     The archive of Section III, and the ways in which IPTLS acts on
C     it, as in pyipt/methods/archive.py.
C
C     Fill the archive by K searches (Section III.A). Each has its own
C     random stream, numbered from 0. The first NA become the members.
C     Each later one is merged with the members in turn, until one is
C     improved; without IPT it replaces the worst, if it is shorter.
      SUBROUTINE FILL(W, MOVES, IPT, SEED, K)
      INCLUDE 'common.inc'
      INTEGER SEED, K, TOUR(NMAX), RNG(8), I, J, WORST
      DOUBLE PRECISION W(*), L, GAIN
      CHARACTER*(*) MOVES
      LOGICAL IPT, BETTER
      SAVE TOUR
      BEST = 1
      TRIED = 0
      WON = 0
      DO 30 I = 1, K
        CALL IPTSED(SEED, I - 1, RNG)
        CALL SEARCH(N, W, MOVES, RNG, TOUR, L, GAIN)
        IF (I .LE. NA) THEN
          CALL STORE(I, TOUR, L)
        ELSE IF (IPT) THEN
          DO 10 J = 1, NA
            CALL IMPROV(W, MOVES, J, TOUR, BETTER)
            IF (BETTER) GO TO 30
   10     CONTINUE
        ELSE
          WORST = 1
          DO 20 J = 2, NA
            IF (LENGTH(J) .GT. LENGTH(WORST)) WORST = J
   20     CONTINUE
          IF (L .LT. LENGTH(WORST)) CALL STORE(WORST, TOUR, L)
        END IF
   30 CONTINUE
      IF (IPT) CALL PAIRS(W, MOVES, BETTER)
      END
C
C     IPTLS on all pairs; the output replaces the better of the two.
C     GAINED says whether any member was improved.
      SUBROUTINE PAIRS(W, MOVES, GAINED)
      INCLUDE 'common.inc'
      INTEGER I, J
      DOUBLE PRECISION W(*)
      CHARACTER*(*) MOVES
      LOGICAL GAINED, BETTER
      GAINED = .FALSE.
      DO 20 I = 1, NA - 1
        DO 10 J = I + 1, NA
          IF (LENGTH(I) .LE. LENGTH(J)) THEN
            CALL IMPROV(W, MOVES, I, ARCHIV(1, J), BETTER)
          ELSE
            CALL IMPROV(W, MOVES, J, ARCHIV(1, I), BETTER)
          END IF
          GAINED = GAINED .OR. BETTER
   10   CONTINUE
   20 CONTINUE
      END
C
C     IPTLS between member J and OTHER. If the output is BETTER than the
C     member, it replaces that.
      SUBROUTINE IMPROV(W, MOVES, J, OTHER, BETTER)
      INCLUDE 'common.inc'
      INTEGER J, OTHER(*), MERGED(NMAX), INFO
      DOUBLE PRECISION W(*), L
      CHARACTER*(*) MOVES
      LOGICAL BETTER
      SAVE MERGED
      CALL IPTLS(N, W, MOVES, ARCHIV(1, J), OTHER, MERGED, L, INFO)
      CALL CHECK(INFO, 'IPTLS REFUSED AN ARGUMENT')
      TRIED = TRIED + 1
      BETTER = L .LT. LENGTH(J)
      IF (BETTER) THEN
        WON = WON + 1
        CALL STORE(J, MERGED, L)
      END IF
      END
C
C     Make TOUR, of length L, the member J.
      SUBROUTINE STORE(J, TOUR, L)
      INCLUDE 'common.inc'
      INTEGER J, TOUR(*)
      DOUBLE PRECISION L
      CALL COPY(N, TOUR, ARCHIV(1, J))
      LENGTH(J) = L
      IF (L .LT. LENGTH(BEST)) BEST = J
      END
