urlpatterns = []
api = []
