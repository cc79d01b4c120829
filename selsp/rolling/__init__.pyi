from .plan import Lot as Lot
from .plan import Plan as Plan
from .plan import Policy as Policy
from .plant import Plant as Plant
from .plant import Product as Product
