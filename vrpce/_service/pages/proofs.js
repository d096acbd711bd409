// The note, the photo and the signature that go with the next report.
const $ = (id) => document.getElementById(id);

class Proofs {
  constructor(complain) {
    this.pad = $("signature").getContext("2d");
    Object.assign(this.pad, { lineWidth: 4, lineCap: "round", lineJoin: "round" });
    $("signature").onpointerdown = (event) => this.beginStroke(event);
    $("signature").onpointermove = (event) => event.buttons && this.drawTo(event);
    $("clear").onclick = () => this.clearImages();
    $("photo").onchange = () => {
      const [file] = $("photo").files;
      if (!file) return;
      this.photo = this.shrunk(file).catch(() => complain("That photo cannot be read. Take it again."));
    };
  }

  // A camera's photo would take minutes on a weak signal.
  async shrunk(file) {
    const image = await createImageBitmap(file);
    const scale = Math.min(1, 1280 / Math.max(image.width, image.height));
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return Object.assign($("preview"), { src: canvas.toDataURL("image/jpeg", 0.8), hidden: false }).src;
  }

  beginStroke(event) {
    event.target.setPointerCapture(event.pointerId);
    this.pad.beginPath();
    this.drawTo(event);
  }

  drawTo({ target, offsetX, offsetY }) {
    const scale = target.width / target.clientWidth;
    this.pad.lineTo(offsetX * scale, offsetY * scale);
    this.pad.stroke();
    this.isSigned = true;
  }

  clearImages() {
    this.pad.clearRect(0, 0, $("signature").width, $("signature").height);
    this.photo = this.isSigned = undefined;
    $("photo").value = "";
    $("preview").hidden = true;
  }

  get isBegun() {
    return Boolean(this.photo || this.isSigned || $("note").value.trim());
  }

  async take() {
    const signature = this.isSigned && $("signature").toDataURL("image/png");
    const taken = { note: $("note").value.trim(), photo: await this.photo, signature };
    this.clearImages();
    $("note").value = "";
    $("extras").open = false;
    return taken;
  }
}
