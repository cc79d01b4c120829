from .control import Control as Control
from .plan import Plan as Plan
from .plan import Run as Run
from .plant import Plant as Plant
from .plant import Product as Product
