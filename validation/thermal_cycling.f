C     Thermal cycling, with or without IPTLS (Sections III.B and IV.A of
C     the paper) in FORTRAN 77, on the routines of libipt77. For the
C     same seed it gives the same tour as pyipt.thermal_cycling.
C
C     Standard input: a line of settings, then a TSPLIB file with
C     coordinates in the plane. The settings are the seed, NA, the move
C     class in quotes, and T or F for IPTLS; then pyipt's temperature,
C     cooling, initial_searches, modifications, cycles and returns.
C     Those left out keep their defaults, as do the last six if 0.
C
C         (echo "1 3 'd' T"; cat att532.tsp) | ./thermal_cycling
C
C     The tour goes to standard output. Standard error gets a line for
C     the initial archive, and one after each temperature.
C
      PROGRAM THERMO
      INCLUDE 'common.inc'
      INTEGER LW
      PARAMETER (LW = 4200000)
      INTEGER TOUR(NMAX), RNG(8), SEED, STARTS, MODS, CYCLES, RETRNS
      INTEGER I, IOS, MADE, FELL
      DOUBLE PRECISION W(LW), TEMP, COOL, COLDST, L
      CHARACTER*200 LINE
      CHARACTER*8 MOVES
      LOGICAL IPT, BETTER, BACK, AGAIN
      SAVE TOUR, W
      DATA SEED, MOVES, IPT, TEMP, COOL /-1, 'd', .TRUE., 2*0D0/
      DATA STARTS, MODS, CYCLES, RETRNS /4*0/
C
      NA = 3
      CALL FIRST(LINE)
      READ (LINE, *, IOSTAT = IOS) SEED, NA, MOVES, IPT, TEMP, COOL,
     &  STARTS, MODS, CYCLES, RETRNS
      IF (IOS .NE. 0 .OR. SEED .LT. 0) THEN
        CALL FAIL('THE FIRST LINE MUST BEGIN: SEED NA MOVES IPT')
      END IF
      IF (NA .LT. 1 .OR. NA .GT. NAMAX) THEN
        CALL FAIL('NA MUST BE FROM 1 TO 30')
      END IF
      IF (.NOT. (COOL .GE. 0 .AND. COOL .LT. 1)) THEN
        CALL FAIL('THE COOLING MUST LIE BETWEEN 0 AND 1')
      END IF
      IF (.NOT. (TEMP .GE. 0 .AND. TEMP .LT. 1D300) .OR.
     &    MIN(STARTS, MODS, CYCLES, RETRNS) .LT. 0) THEN
        CALL FAIL('A SETTING IS NEGATIVE OR NOT FINITE')
      END IF
      CALL SETUP(N, W, LW)
C
C     docs/paper.md says which defaults are the paper's, and gives the
C     reasons for the others.
      IF (IPT) THEN
        IF (STARTS .EQ. 0) STARTS = 30
        IF (MODS .EQ. 0) MODS = MAX(1, N/10)
        IF (CYCLES .EQ. 0) CYCLES = 2
        IF (COOL .EQ. 0 .AND. NA .EQ. 1) COOL = 0.945D0
      ELSE
        IF (STARTS .EQ. 0) STARTS = 50
        IF (MODS .EQ. 0) MODS = 50
        IF (CYCLES .EQ. 0) CYCLES = 5
      END IF
      IF (COOL .EQ. 0) COOL = 0.9D0
      IF (RETRNS .EQ. 0) RETRNS = 10
C
C     Embedding (i). Its searches use the random streams from 0 on, and
C     all that follows uses the stream -1.
      CALL FILL(W, MOVES, IPT, SEED, STARTS*NA)
      WRITE (0, '(A18, 2A16, 4A9)') 'TEMPERATURE', 'BEST', 'MEAN',
     &  'QUENCHES', 'IPTLS', 'IMPROVED', 'RETURNS'
      CALL REPORT(0D0, STARTS*NA, 0)
      CALL IPTSED(SEED, -1, RNG)
      IF (TEMP .EQ. 0) CALL SEARCH(N, W, MOVES, RNG, TOUR, L, TEMP)
C
C     FELL counts the cycles since the last improvement that fell back
C     to a member. COLDST ends a run in which none ever does.
      COLDST = 1D-18*TEMP
      FELL = 0
   10 IF (FELL .LT. RETRNS*NA .AND. TEMP .GT. COLDST) THEN
        IF (IPT) THEN
C         Embedding (ii)
          CALL PAIRS(W, MOVES, BETTER)
          IF (BETTER) FELL = 0
        END IF
C       The temperature stays while a series improves the archive.
        MADE = 0
   20   AGAIN = .FALSE.
        DO 30 I = 1, CYCLES*NA
          CALL CYCLE(W, MOVES, IPT, TEMP, MODS, RNG, BETTER, BACK)
          IF (BACK) FELL = FELL + 1
          IF (BETTER) FELL = 0
          AGAIN = AGAIN .OR. BETTER
   30   CONTINUE
        MADE = MADE + CYCLES*NA
        IF (AGAIN) GO TO 20
        CALL REPORT(TEMP, MADE, FELL)
        TEMP = TEMP*COOL
        GO TO 10
      END IF
      CALL RESULT(N, ARCHIV(1, BEST), LENGTH(BEST))
      END
C
C     Heat and quench a random member. BETTER says whether that improved
C     the archive, and BACK whether it ended at the length of a member.
      SUBROUTINE CYCLE(W, MOVES, IPT, TEMP, MODS, RNG, BETTER, BACK)
      INCLUDE 'common.inc'
      INTEGER MODS, RNG(8), TOUR(NMAX), CHOSEN, J, INFO
      DOUBLE PRECISION W(*), TEMP, L
      CHARACTER*(*) MOVES
      LOGICAL IPT, BETTER, BACK
      SAVE TOUR
      CALL IPTINT(NA, RNG, CHOSEN, INFO)
      CALL CHECK(INFO, 'IPTINT REFUSED AN ARGUMENT')
      CALL COPY(N, ARCHIV(1, CHOSEN), TOUR)
      CALL IPTHOT(N, W, TEMP, MODS, RNG, TOUR, L, INFO)
      CALL CHECK(INFO, 'IPTHOT REFUSED AN ARGUMENT')
      CALL IPTOPT(N, W, MOVES, TOUR, L, INFO)
      CALL CHECK(INFO, 'IPTOPT REFUSED AN ARGUMENT')
      BACK = .FALSE.
      DO 10 J = 1, NA
        BACK = BACK .OR. L .EQ. LENGTH(J)
   10 CONTINUE
      IF (.NOT. IPT) THEN
        BETTER = L .LT. LENGTH(CHOSEN)
        IF (BETTER) CALL STORE(CHOSEN, TOUR, L)
        RETURN
      END IF
C     Embedding (iii): IPTLS with the member that was heated, and then
C     with those that are no longer than it, until one is improved.
      CALL IMPROV(W, MOVES, CHOSEN, TOUR, BETTER)
      DO 20 J = 1, NA
        IF (BETTER) RETURN
        IF (J .NE. CHOSEN .AND. LENGTH(J) .LE. LENGTH(CHOSEN)) THEN
          CALL IMPROV(W, MOVES, J, TOUR, BETTER)
        END IF
   20 CONTINUE
      END
C
C     Print a line for a step of MADE searches or cycles, and begin the
C     counts of IPTLS anew.
      SUBROUTINE REPORT(TEMP, MADE, FELL)
      INCLUDE 'common.inc'
      INTEGER MADE, FELL, J
      DOUBLE PRECISION TEMP, TOTAL
      TOTAL = 0
      DO 10 J = 1, NA
        TOTAL = TOTAL + LENGTH(J)
   10 CONTINUE
      WRITE (0, '(1P, E18.9, 0P, F16.0, F16.2, 4I9)') TEMP,
     &  LENGTH(BEST), TOTAL/NA, MADE, TRIED, WON, FELL
      TRIED = 0
      WON = 0
      END
C
      INCLUDE 'archive.inc'
      INCLUDE 'callers.inc'
