C     Multi-start local search with IPTLS (Section III.A of the paper)
C     in FORTRAN 77, on the routines of libipt77. For the same seed it
C     gives the same tour as pyipt.multistart. FILL in archive.inc is
C     the method.
C
C     Standard input: a line with the seed, K, NA, the move class in
C     quotes, and T or F for IPTLS; then a TSPLIB file with coordinates
C     in the plane. Settings that are left out keep pyipt's defaults.
C
C         (echo "1 50 1 'd'"; cat att532.tsp) | ./multistart
C
      PROGRAM MULTI
      INCLUDE 'common.inc'
      INTEGER LW
      PARAMETER (LW = 4200000)
      INTEGER SEED, K, IOS
      DOUBLE PRECISION W(LW)
      CHARACTER*200 LINE
      CHARACTER*8 MOVES
      LOGICAL IPT
      SAVE W
      DATA SEED, K, MOVES, IPT /-1, 50, 'd', .TRUE./
C
      NA = 1
      CALL FIRST(LINE)
      READ (LINE, *, IOSTAT = IOS) SEED, K, NA, MOVES, IPT
      IF (IOS .NE. 0 .OR. SEED .LT. 0) THEN
        CALL FAIL('THE FIRST LINE MUST BE: SEED K NA MOVES IPT')
      END IF
      IF (NA .LT. 1 .OR. NA .GT. MIN(K, NAMAX)) THEN
        CALL FAIL('NA MUST BE FROM 1 TO K, AND AT MOST 30')
      END IF
      CALL SETUP(N, W, LW)
      CALL FILL(W, MOVES, IPT, SEED, K)
      CALL RESULT(N, ARCHIV(1, BEST), LENGTH(BEST))
      END
C
      INCLUDE 'archive.inc'
      INCLUDE 'callers.inc'
