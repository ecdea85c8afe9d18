const place = document.getElementById("api");

SwaggerUIBundle({
  domNode: place,
  url: place.dataset.description,
  validatorUrl: null, // or it would send the description to an outside service
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    if (place.dataset.csrf) request.headers["X-CSRFToken"] = place.dataset.csrf;
    return request;
  },
});
