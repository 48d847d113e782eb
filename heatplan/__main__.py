import sys

from heatplan.cli import main

sys.exit(main())
