// Starts Swagger UI, which a plain script has loaded before this runs.

/** @type {(options: object) => void} */
const start = Reflect.get(window, "SwaggerUIBundle");

start({ url: "/openapi.json", dom_id: "#api", deepLinking: true, validatorUrl: null });
