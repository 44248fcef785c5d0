C     The archive: NA tours of N cities, and their lengths. BEST is the
C     member that reached the shortest length first. TRIED counts the
C     calls of IPTLS, and WON those that improved a member.
      INTEGER NMAX, NAMAX
      PARAMETER (NMAX = 20000, NAMAX = 30)
      INTEGER ARCHIV(NMAX, NAMAX), N, NA, BEST, TRIED, WON
      DOUBLE PRECISION LENGTH(NAMAX)
      COMMON /STATES/ LENGTH, ARCHIV, N, NA, BEST, TRIED, WON
      SAVE /STATES/
