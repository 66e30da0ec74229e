// Pages are whole when they arrive. These keep them live, and spare them a reload.
import "./live.js";
import "./forms.js";
import "./charts.js";
import "./upload.js";
