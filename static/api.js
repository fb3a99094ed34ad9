const domNode = document.getElementById("api");
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, docExpansion: "none", filter: true, validatorUrl: null });
