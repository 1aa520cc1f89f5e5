declare module 'core-js-pure/stable/url/index.js' {
  export default URL;
}

declare module 'core-js-pure/stable/url-search-params/index.js' {
  export default URLSearchParams;
}
