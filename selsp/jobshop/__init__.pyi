from .plan import Plan as Plan
from .plan import Review as Review
from .plan import Slot as Slot
from .plant import Operation as Operation
from .plant import Plant as Plant
from .plant import Product as Product
